import type { SampleFormat } from '../../devices/sound/sound.js';

/** Shorter fades click; longer ones soften the attack after a discontinuity. */
const FADE_MS = 5;

/** Removes clicks at discontinuities, by crossfading from the last sample value to the new audio. */
export class Splicer {
  readonly fadeFrames: number;
  readonly #last: Float32Array;
  readonly #fading: Float32Array;
  #faded: number;

  constructor({ sampleRate, channels }: SampleFormat) {
    this.fadeFrames = this.#faded = Math.round((FADE_MS * sampleRate) / 1000);
    this.#last = new Float32Array(channels);
    this.#fading = new Float32Array(channels);
  }

  /** Starts a crossfade: the next samples are not continuous with the last. */
  markDiscontinuity(): void {
    this.#fading.set(this.#last);
    this.#faded = 0;
  }

  /** Every sample of the stream must pass through here. They are changed in place. */
  smooth(samples: Float32Array): void {
    const channels = this.#last.length;
    for (let at = 0; at < samples.length && this.#faded < this.fadeFrames; this.#faded++) {
      const old = 0.5 + 0.5 * Math.cos((Math.PI * this.#faded) / this.fadeFrames);
      for (let channel = 0; channel < channels; channel++, at++) {
        samples[at] = this.#fading[channel]! * old + samples[at]! * (1 - old);
      }
    }
    if (samples.length > 0) this.#last.set(samples.subarray(-channels));
  }
}
