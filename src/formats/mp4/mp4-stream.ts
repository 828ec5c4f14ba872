import { AacEncoder } from '../codecs/aac/encoder.js';
import type { Frame } from '../codecs/codec.js';
import { avcConfig, avcSample } from '../codecs/h264/avc-format.js';
import { soundTracks, type Tracks } from '../container.js';
import { FRAGMENTED_FILE_TYPE } from './boxes.js';
import { fragmentHeaders } from './fragment.js';
import { fragmentedMovieBox } from './movie-box.js';
import { aacTrack, avcTrack, type Mp4Track } from './mp4-track.js';
import type { Mp4Sample } from './sample-index.js';

interface StreamedTrack {
  track: Mp4Track;
  /** The samples in earlier fragments. */
  count: number;
  pending: Mp4Sample[];
}

const streamed = (track: Mp4Track): StreamedTrack => ({ track, count: 0, pending: [] });

/** Makes fragmented MP4 for a pipe: it never goes back to a byte, and keeps no index. A frame must come first. */
export class Mp4Stream {
  readonly #sound: (StreamedTrack & { aac: AacEncoder })[];
  #video: StreamedTrack | undefined;
  #output: Uint8Array[] = [];
  #fragments = 0;

  constructor(private readonly tracks: Tracks) {
    this.#sound = soundTracks(tracks).map((audio) => {
      const aac = new AacEncoder(audio);
      return { ...streamed(aacTrack(aac.format, aac.delaySamples, audio)), aac };
    });
  }

  /** H.264 in Annex B. */
  addFrame({ bytes, keyframe }: Frame): void {
    if (!this.#video) {
      this.#video = streamed(avcTrack(this.tracks.video, avcConfig(bytes)));
      const tracks = [this.#video, ...this.#sound].map(({ track }) => track);
      this.#output.push(FRAGMENTED_FILE_TYPE, fragmentedMovieBox(tracks).bytes);
    }
    if (keyframe) this.#endFragment();
    this.#video.pending.push({ bytes: avcSample(bytes), keyframe });
  }

  /** PCM for each sound track. */
  addSound(pcmByTrack: readonly Uint8Array[]): void {
    this.#addPackets((aac, i) => aac.encode(pcmByTrack[i]!));
  }

  /** Adds the sound that the encoders still hold. */
  end(): void {
    if (this.#video) this.#addPackets((aac) => aac.tail());
  }

  /** The stream since the last call, up to the end of a fragment. */
  take(): Buffer {
    this.#endFragment();
    return Buffer.concat(this.#output.splice(0));
  }

  #addPackets(encode: (aac: AacEncoder, index: number) => Buffer[]): void {
    this.#sound.forEach(({ aac, pending }, i) => {
      for (const bytes of encode(aac, i)) pending.push({ bytes, keyframe: true });
    });
  }

  #endFragment(): void {
    const runs = (this.#video ? [this.#video, ...this.#sound] : [])
      .map((each, i) => {
        const run = { trackId: i + 1, firstTick: each.count * each.track.sampleTicks, samples: each.pending };
        each.count += each.pending.length;
        each.pending = [];
        return run;
      })
      .filter(({ samples }) => samples.length > 0);
    if (runs.length === 0) return;
    const headers = fragmentHeaders(++this.#fragments, runs);
    headers.write('moof', 4);
    this.#output.push(headers, ...runs.flatMap(({ samples }) => samples.map(({ bytes }) => bytes)));
  }
}
