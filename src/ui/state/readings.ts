import type { CaptureStatus } from '../../pipeline/session/capture/status.js';
import { RateMeter } from '../../pipeline/shared/time/rate-meter.js';

const HISTORY_SECONDS = 120;

/** The measured fps and data rate of a recording. */
export class Readings {
  realFps: number | undefined;
  /** The real fps as a share of the target, once a second. */
  readonly history: number[] = [];
  bytesPerSecond: number | undefined;
  readonly #onTime = new RateMeter(1500);
  readonly #bytes = new RateMeter(20_000);
  #second = 0;

  constructor() {
    this.#bytes.add(0, 0);
  }

  update({ elapsedMs, onTime, onTimeAsOfMs, totalBytes }: CaptureStatus, targetFps: number): void {
    const second = Math.floor(elapsedMs / 1000);
    if (second === this.#second && this.realFps !== undefined) return;
    const fps = this.#onTime.add(onTimeAsOfMs, onTime);
    if (fps === undefined) return;
    this.#second = second;
    // Counting whole frames makes the rate jitter by one frame, so snap it to the target.
    this.realFps = Math.abs(fps - targetFps) <= 1 ? targetFps : fps;
    this.bytesPerSecond = this.#bytes.add(elapsedMs, totalBytes);
    this.history.push(this.realFps / targetFps);
    if (this.history.length > HISTORY_SECONDS) this.history.shift();
  }
}
