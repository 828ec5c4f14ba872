/*
 * Hyprland and COSMIC report all of an output as damaged, and may send frames while nothing changes. To compare those whole
 * costs a tenth of a core at 1080p. So a still output is only sampled: one row in `STEP`, and each time the next.
 */
import type { ShmBuffer } from './shm-buffer.js';

/** A change this many rows high is seen at once, and a lower one within this many frames. */
const STEP = 8;

export class Stillness {
  /** The frames in a row whose sample showed no change. */
  #alike = 0;

  /** The last frame was passed over, though it may differ outside its sample. */
  get isSkipping(): boolean {
    return this.#alike > STEP;
  }

  reset(): void {
    this.#alike = 0;
  }

  /** Whether `next` can be passed over. It is compared with the last frame that was not. */
  skips(next: ShmBuffer, shown: ShmBuffer): boolean {
    const { height, stride } = next.format;
    let isAlike = next.bytes.length === shown.bytes.length;
    for (let y = this.#alike % STEP; isAlike && y < height; y += STEP)
      isAlike =
        next.bytes.compare(shown.bytes, y * stride, (y + 1) * stride, y * stride, (y + 1) * stride) === 0;
    this.#alike = isAlike ? this.#alike + 1 : 0;
    return this.isSkipping;
  }
}
