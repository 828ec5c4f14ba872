import type { FrameRange } from '../../../pipeline/files/frame-times.js';
import { clamp } from '../../../screen-data/geometry.js';

const MIN_FRAMES = 8;

/** The frames that the timeline shows. */
export class TimelineWindow {
  #first = 0;
  #span: number;
  /** The frame that the player was on when the window last looked. */
  #followed = 0;

  constructor(private readonly frames: number) {
    this.#span = frames;
  }

  get range(): FrameRange {
    return { first: this.#first, end: this.#first + this.#span };
  }

  /** `share` of its width is from 0 to 1. */
  frameAt(share: number): number {
    return clamp(this.#first + Math.floor(share * this.#span), 0, this.frames - 1);
  }

  /** In by a half or out to twice as much. `frame` keeps its place. */
  zoom(direction: 1 | -1, frame: number): void {
    const share = clamp((frame + 0.5 - this.#first) / this.#span, 0, 1);
    this.#span = Math.min(this.frames, Math.max(MIN_FRAMES, Math.ceil(this.#span * 2 ** -direction)));
    this.#moveTo(clamp(frame + 0.5 - share * this.#span, frame + 1 - this.#span, frame));
  }

  scroll(share: number): void {
    this.#moveTo(this.#first + Math.sign(share) * Math.ceil(Math.abs(share) * this.#span));
  }

  /** Brings the player's frame into view, if it has moved. */
  follow(frame: number): void {
    const isOutside = frame < this.#first || frame >= this.#first + this.#span;
    if (isOutside && frame !== this.#followed) this.#moveTo(frame - this.#span / 2);
    this.#followed = frame;
  }

  #moveTo(first: number): void {
    this.#first = clamp(Math.round(first), 0, this.frames - this.#span);
  }
}
