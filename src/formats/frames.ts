/* Encodes pictures into a video track, and decodes them from one. */
import type { AviWriter } from './avi/avi-writer.js';
import type { FrameEncoder } from './codecs/codec.js';
import { codecName, CODECS, createDecoder, createEncoder, pictureFormat } from './codecs/codecs.js';
import { keyframeSpacing } from './codecs/keyframes.js';
import { applyPaletteChange, paletteChange } from './codecs/palette.js';
import type { Picture } from './codecs/picture.js';
import { FormatError } from './format-error.js';
import type { Sample, TrackReader } from './movie.js';
import type { Muxer } from './muxer.js';
import type { VideoTrack } from './tracks.js';

const DEFAULT_QUALITY = 0.8;

/** Writes pictures to one video track. Calls must not overlap. */
export class FrameWriter {
  readonly #keyframeInterval: number;
  #encoder: FrameEncoder;
  #sinceKeyframe = 0;

  constructor(
    private readonly muxer: Muxer & Partial<Pick<AviWriter, 'writePaletteChange'>>,
    private readonly number: number,
    private readonly track: VideoTrack,
    /** In frames. The default is that of a recording. */
    keyframeInterval?: number,
  ) {
    this.#encoder = createEncoder(track);
    this.#keyframeInterval = keyframeInterval ?? keyframeSpacing(track);
  }

  async write(picture: Picture): Promise<void> {
    const { width, height, quality = DEFAULT_QUALITY } = this.track;
    const stored = pictureFormat(codecName(this.track.fourcc)!, picture);
    if (stored.width !== width || stored.height !== height) {
      throw new FormatError(
        `A picture of ${picture.width}x${picture.height} does not fit a track of ${width}x${height}. Scale it first.`,
      );
    }
    const keyframe = this.#sinceKeyframe % this.#keyframeInterval === 0;
    const frame = await this.#encoder.encode(picture, {
      keyframe,
      quality: Math.max(1, Math.round(100 * quality)),
    });
    this.#sinceKeyframe = frame.keyframe ? 1 : this.#sinceKeyframe + 1;
    this.muxer.write(this.number, frame.bytes, frame.keyframe);
  }

  /** From the next picture on, which is then a keyframe. */
  changePalette(palette: readonly number[]): void {
    if (!this.muxer.writePaletteChange || !this.track.palette)
      throw new FormatError('Only an AVI track of 4 or 8 bits has a palette to change.');
    this.#encoder = createEncoder({ ...this.track, palette });
    this.muxer.writePaletteChange(this.number, paletteChange(palette));
    this.#sinceKeyframe = 0;
  }
}

/** Whether a sample of a video track holds no picture, and only repeats the one before. */
export function isRepeat(track: TrackReader, { number, size }: Sample): boolean {
  if (size === 0) return true;
  const name = codecName(track.facts.picture!.fourcc);
  const marker = name && CODECS[name].repeatMarker;
  return size === marker?.length && track.read(number).equals(marker);
}

/** Decodes a video track's frames in any order. Going forwards costs one frame each. */
export class FrameReader {
  readonly #decoder;
  #decoded = -1;

  constructor(private readonly track: TrackReader) {
    if (!track.facts.picture) throw new FormatError('The track holds no pictures.');
    this.#decoder = createDecoder(track.facts.picture);
  }

  /** The picture is valid until the next call. */
  async frame(number: number): Promise<Picture> {
    const { track } = this;
    const isStart = (each: number): boolean =>
      track.sample(each).keyframe && !isRepeat(track, track.sample(each));
    let first = number;
    while (!isStart(first) && first > 0 && first !== this.#decoded + 1) first--;
    this.#decoded = -1;
    for (let each = first; each <= number; each++)
      if (track.sample(each).size > 0) await this.#decoder.decode(track.read(each));
    this.#decoded = number;
    const changes = track.paletteChanges.filter(({ sample }) => sample <= number);
    return this.#decoder.picture(
      changes.reduce(
        (palette, { bytes }) => applyPaletteChange(palette, bytes),
        track.facts.picture!.palette ?? [],
      ),
    );
  }
}
