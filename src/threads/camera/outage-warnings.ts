import { formatClock, quoted } from '../../messages/text.js';

/** That the camera is back is news, not a lasting fault. */
const BACK_SHOWN_MS = 10_000;

const at = (recordedMs: number | undefined): string =>
  recordedMs === undefined ? '' : ` at ${formatClock(recordedMs)}`;

/**
 * Says once that the camera is gone, however often it is retried, and once that it is back. `recordedMs` is undefined
 * in standby.
 */
export class OutageWarnings {
  #isOut = false;
  #backMs: number | undefined;

  constructor(
    private readonly name: string,
    private readonly warn: (text: string | undefined) => void,
  ) {}

  failed(fault: string, recordedMs: number | undefined): void {
    if (this.#isOut) return;
    [this.#isOut, this.#backMs] = [true, undefined];
    const what = `No picture from the camera ${quoted(this.name)}${at(recordedMs)}: ${fault}`;
    this.warn(`${what} Recording goes on without it until it is back.`);
  }

  gotPicture(nowMs: number, recordedMs: number | undefined): void {
    if (this.#isOut) {
      [this.#isOut, this.#backMs] = [false, nowMs];
      this.warn(`The camera is back${at(recordedMs)}.`);
    } else if (nowMs - (this.#backMs ?? nowMs) > BACK_SHOWN_MS) this.clear();
  }

  clear(): void {
    [this.#isOut, this.#backMs] = [false, undefined];
    this.warn(undefined);
  }
}
