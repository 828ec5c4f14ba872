import type { FrameDecoder } from '../../../formats/codecs/codec.js';
import { codecName, createDecoder } from '../../../formats/codecs/codecs.js';
import { skipUnits } from '../../../formats/codecs/h264/repeats.js';
import type { Block, Picture } from '../../../formats/codecs/picture.js';
import { FormatError } from '../../../formats/format-error.js';
import { isRepeat } from '../../../formats/frames.js';
import type { Sample, TrackReader } from '../../../formats/movie.js';
import { yieldIfDue } from './time-slices.js';

/** The start code before a NAL unit in AVI, or its length in MP4. */
const NAL_PREFIX_BYTES = 4;

export interface DecodedPicture {
  picture: Picture;
  /** Where it differs from the last one, if the decoder knows. */
  changed?: readonly Block[];
}

/** Decodes a track with our own decoders. Unlike `FrameReader` it passes over repeats, and lets the thread do other work. */
export class OwnPictures {
  readonly #decoder: FrameDecoder;
  /** A still screen can have hours of these after a keyframe. */
  readonly #skipPictures: Buffer[];
  /** The frame that the decoder holds. */
  #number = -1;
  /** The decoder holds a picture that `pictureAt` has not returned. */
  #isNew = false;
  #failure: { number: number; error: unknown } | undefined;

  constructor(
    private readonly track: TrackReader,
    private readonly signal: AbortSignal,
  ) {
    const format = track.facts.picture!;
    if (track.paletteChanges.length > 0 || (format.depth <= 8 && !format.palette))
      throw new FormatError('Its palette is not read.');
    this.#decoder = createDecoder(format);
    this.#skipPictures = codecName(format.fourcc) === 'h264' ? skipUnits(format) : [];
  }

  /** Undefined if it is the picture that was returned last. */
  async pictureAt(ms: number): Promise<DecodedPicture | undefined> {
    const { track } = this;
    const target = track.sampleAt(ms)?.number ?? (ms < track.sample(0).timeMs ? 0 : track.length - 1);
    if (target !== this.#number) await this.#decode(this.#startFor(target), target);
    if (!this.#isNew) return undefined;
    this.#isNew = false;
    const picture = this.#decoder.picture(track.facts.picture!.palette ?? []);
    return { picture, changed: this.#decoder.changedRects };
  }

  /** The last keyframe, or the frame after the one that is held if that is nearer. */
  #startFor(target: number): number {
    let first = target;
    for (; first > 0 && first !== this.#number + 1; first--) {
      const sample = this.track.sample(first);
      if (sample.keyframe && !this.#isRepeat(sample)) break;
    }
    return first;
  }

  async #decode(first: number, last: number): Promise<void> {
    const failure = this.#failure;
    if (failure && failure.number >= first && failure.number <= last) throw failure.error;
    for (let number = first; number <= last; number++) {
      await yieldIfDue(this.signal);
      try {
        if (!this.#isRepeat(this.track.sample(number))) {
          await this.#decoder.decode(this.track.read(number));
          this.#isNew = true;
        }
        this.#number = number;
      } catch (error) {
        this.#number = -1;
        this.#failure = { number, error };
        throw error;
      }
    }
  }

  #isRepeat(sample: Sample): boolean {
    if (!this.#skipPictures.some(({ length }) => length === sample.size - NAL_PREFIX_BYTES))
      return isRepeat(this.track, sample);
    const unit = this.track.read(sample.number).subarray(NAL_PREFIX_BYTES);
    return this.#skipPictures.some((each) => each.equals(unit));
  }
}
