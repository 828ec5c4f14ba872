import type { SampleFormat } from '../../devices/sound/sound.js';
import { fromDb } from './decibels.js';

/** Shorter makes a large step thump; longer feels late. */
const RAMP_MS = 50;

/** Applies a gain that may change at any time, moving to each new value gradually so that it does not click. */
export class GainRamp {
  readonly #channels: number;
  readonly #rampFrames: number;
  #target: number;
  #step = 0;
  #framesLeft = 0;

  constructor(
    { sampleRate, channels }: SampleFormat,
    private readonly gainDb: () => number,
  ) {
    this.#channels = channels;
    this.#rampFrames = Math.round((RAMP_MS * sampleRate) / 1000);
    this.#target = fromDb(gainDb());
  }

  /** Changes the samples in place. */
  apply(samples: Float32Array): void {
    const target = fromDb(this.gainDb());
    if (target !== this.#target) {
      this.#step = (target - this.#gain) / this.#rampFrames;
      this.#target = target;
      this.#framesLeft = this.#rampFrames;
    }
    if (target === 1 && this.#framesLeft === 0) return;
    for (let at = 0; at < samples.length;) {
      if (this.#framesLeft > 0) this.#framesLeft--;
      const gain = this.#gain;
      for (let channel = 0; channel < this.#channels; channel++) samples[at++]! *= gain;
    }
  }

  /** Counted back from the target, so that a ramp ends on it exactly. */
  get #gain(): number {
    return this.#target - this.#step * this.#framesLeft;
  }
}
