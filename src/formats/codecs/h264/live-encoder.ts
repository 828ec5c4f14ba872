import { toNumber } from '../../rational.js';
import type { Changes, EncodeJob, Frame, JobRunner, LiveEncoder, LiveEncoderOptions } from '../codec.js';
import type { Picture } from '../picture.js';
import type { SliceHandle } from './encoder-module.js';
import { H264Encoder } from './encoder.js';
import { FRAME_NUMBERS } from './parameter-sets.js';
import { pointerUnit, type PointerRecord } from './pointer-track.js';
import { setFrameNumber, skipPicture } from './repeats.js';

export interface SliceJob extends EncodeJob {
  handle: SliceHandle;
}

/** The job runner learns the cost of a pixel from its jobs. The time of a smaller change is mostly overhead, and would mislead it. */
const TIMED_PIXELS = 200_000;
/** Effort is given up when a frame this many times larger would need more threads, which cost memory. */
const HURRY_MARGIN = 1.25;

/** Runs the encoder for a recording: in as many slices as it takes threads to keep up, and with repeats between its frames. */
export class H264LiveEncoder implements LiveEncoder {
  readonly description = 'H.264';
  readonly takesDirectGrabs = true;
  readonly picture: Picture;
  readonly repeat: Frame;
  readonly #encoder: H264Encoder;
  /** One for each frame number. */
  readonly #skipPictures: Buffer[];
  #changedPixels = 0;
  #isFleeting = false;
  #quality = 0;
  #frameNumber = 0;
  #pointer: PointerRecord | undefined;
  #hasUnsentPointer = false;

  constructor(
    { size, format }: LiveEncoderOptions,
    private readonly jobs: JobRunner,
  ) {
    this.#encoder = new H264Encoder({ ...size, fps: toNumber(format.rate) });
    this.#encoder.warmUp();
    this.picture = this.#encoder.picture;
    this.#skipPictures = Array.from({ length: FRAME_NUMBERS }, (_, number) => skipPicture(size, number));
    this.repeat = { bytes: skipPicture(size), keyframe: false };
  }

  markChanged({ rects, isFleeting = false, pointer }: Changes): void {
    if (pointer) {
      this.#pointer = { ...pointer, clicks: [...(this.#pointer?.clicks ?? []), ...pointer.clicks] };
      this.#hasUnsentPointer = true;
    }
    this.#isFleeting = isFleeting;
    for (const rect of rects) {
      this.#encoder.markChanged(rect);
      this.#changedPixels += rect.width * rect.height;
    }
  }

  /** A lower quality leaves what is already coded as it is. */
  isStale(quality: number): boolean {
    return quality > this.#quality || this.#encoder.needsRefinement;
  }

  async encode(quality: number, keyframe: boolean): Promise<Frame> {
    const encoder = this.#encoder;
    // Only changes count: a lone keyframe or a refinement is no reason to start threads.
    const pixels = Math.min(this.#changedPixels, this.picture.width * this.picture.height);
    const isHurried = this.jobs.threadsFor(HURRY_MARGIN * pixels) > 1;
    const slices = encoder.begin(
      { quality, keyframe, timeMs: performance.now(), isFleeting: this.#isFleeting, isHurried },
      this.jobs.threadsFor(pixels),
    );
    this.#changedPixels = 0;
    this.#isFleeting = false;
    this.#quality = quality;
    if (slices === 1 && (keyframe || pixels < TIMED_PIXELS)) encoder.encodeSlice(0);
    else {
      const parts = Array.from({ length: slices }, (_, slice) => slice);
      await this.jobs.run<SliceJob>({
        codec: 'h264',
        handle: encoder.handle,
        parts,
        pixelsPerPart: pixels / slices,
      });
    }
    const pointer = this.#pointer;
    return encoder.finish((isKeyframe) =>
      pointer && (isKeyframe || this.#hasUnsentPointer) ? pointerUnit(pointer) : undefined,
    );
  }

  numberFrame({ bytes, keyframe }: Frame): void {
    this.#frameNumber = keyframe ? 0 : this.#frameNumber + 1;
    if (bytes === this.repeat.bytes) {
      bytes.set(this.#skipPictures[this.#frameNumber % FRAME_NUMBERS]!);
      return this.#encoder.noteRepeat();
    }
    if (!keyframe) setFrameNumber(bytes, this.#frameNumber);
    // Only now, since a frame that does not fit its part is encoded again.
    this.#hasUnsentPointer = false;
    this.#pointer &&= { ...this.#pointer, clicks: [] };
  }
}
