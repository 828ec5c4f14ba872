/* Gives a recording that was cut off its index, at its start. */
import { PACKET_SAMPLES } from '../codecs/aac/format.js';
import { isPlainAac } from '../codecs/aac/packets.js';
import { PacketCoder } from '../codecs/aac/packet-coder.js';
import type { Repair } from '../container.js';
import { FormatError } from '../format-error.js';
import type { ByteSource } from '../io/byte-source.js';
import { cutChapters } from '../chapters.js';
import type { TrackReader } from '../movie.js';
import { isShownAsStored } from '../presentation.js';
import { readRecordingId } from '../recording-id.js';
import { soundRole } from '../tracks.js';
import { writeFastStart, type TrackFeed } from './fast-start.js';
import { readMp4 } from './mp4-reader.js';
import { aacTrack, avcTrack } from './mp4-track.js';
import { sampleOf, videoShape } from './own-video.js';
import type { Mp4Sample } from './sample-index.js';

function* counted(count: number, sampleAt: (number: number) => Mp4Sample): Generator<Mp4Sample> {
  for (let number = 0; number < count; number++) yield sampleAt(number);
}

/** Silence makes up for packets that were lost. */
function soundFeed(track: TrackReader, role: ReturnType<typeof soundRole>, durationMs: number): TrackFeed {
  const { sound, name, skipTicks = 0 } = track.facts;
  const count = Math.ceil((Math.round((durationMs * sound!.sampleRate) / 1000) + skipTicks) / PACKET_SAMPLES);
  const silence = new PacketCoder(sound!).silence();
  const samples = counted(count, (number) => ({
    bytes: number < track.length ? track.read(number) : silence,
    keyframe: true,
  }));
  return { track: aacTrack(sound!, skipTicks, { name, role }), count, keyframes: 0, samples };
}

export function repairMp4(source: ByteSource): Repair {
  const { needsRepair, tracks, chapters, lostBytes } = readMp4(source);
  if (tracks.every(({ length }) => length === 0))
    throw new FormatError('It ends before its first frame, so there is nothing to recover.');
  const [video, ...sounds] = tracks as [TrackReader, ...TrackReader[]];
  const { length: frames, durationMs } = video;
  const shape = videoShape(video);
  if (!shape || !sounds.every((track) => isPlainAac(track.facts) && isShownAsStored(track, durationMs)))
    throw new FormatError(
      needsRepair
        ? 'It is cut off, but only MP4 files that krut-tui recorded are repaired. "krut-tui export" saves what is there.'
        : 'It is whole, and needs no repair.',
    );
  const recordingId = readRecordingId(source);
  return function* (sink) {
    let keyframes = 0;
    for (const { keyframe } of video) keyframes += Number(keyframe);
    const samples = counted(frames, (number) => sampleOf(video, number));
    const feeds = [
      { track: avcTrack(shape, shape.config), count: frames, keyframes, samples },
      ...sounds.map((track, i) => soundFeed(track, soundRole(i, sounds.length), durationMs)),
    ];
    yield* writeFastStart(sink, feeds, cutChapters(chapters, 0, durationMs), recordingId);
    return { frames, durationMs, lostBytes };
  };
}
