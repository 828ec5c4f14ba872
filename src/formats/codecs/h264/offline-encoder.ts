/* Runs the encoder where no clock is waiting: one frame for each picture, and a repeat where nothing has changed. */
import type { Frame } from '../codec.js';
import type { Block, Picture } from '../picture.js';
import { H264Encoder, type H264FrameOptions, type H264Settings } from './encoder.js';
import { FRAME_NUMBERS } from './parameter-sets.js';
import { setFrameNumber, skipPicture } from './repeats.js';

export class H264OfflineEncoder {
  readonly picture: Picture;
  readonly #encoder: H264Encoder;
  /** One for each frame number. */
  readonly #skipPictures: Buffer[];
  #sinceKeyframe = 0;

  constructor(settings: H264Settings) {
    this.#encoder = new H264Encoder({ ...settings, isOffline: true });
    this.picture = this.#encoder.picture;
    this.#skipPictures = Array.from({ length: FRAME_NUMBERS }, (_, number) =>
      skipPicture(settings, number, settings.isBaseline),
    );
  }

  /** How many frames have come after the last keyframe. */
  get sinceKeyframe(): number {
    return this.#sinceKeyframe;
  }

  /** Starts a new stream, with a black picture. */
  reset(): void {
    this.#encoder.reset();
  }

  /** `changed` is where the picture differs from the last. The frame's bytes last until the next call. */
  next(changed: readonly Block[], options: H264FrameOptions): Frame {
    const encoder = this.#encoder;
    this.#sinceKeyframe++;
    if (changed.length === 0 && !encoder.needsRefinement && !options.keyframe) {
      encoder.noteRepeat();
      return { bytes: this.#skipPictures[this.#sinceKeyframe % FRAME_NUMBERS]!, keyframe: false };
    }
    for (const rect of changed) encoder.markChanged(rect);
    const frame = encoder.encode(options);
    if (frame.keyframe) this.#sinceKeyframe = 0;
    else setFrameNumber(frame.bytes, this.#sinceKeyframe);
    return frame;
  }
}
