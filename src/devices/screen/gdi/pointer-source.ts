import type { Point } from '../../../screen-data/geometry.js';
import type { Click, CursorShape } from '../../../screen-data/pixels.js';
import { monotonicMs, sleepSync } from '../../system/native/monotonic.js';
import type { PointerSample, PointerSource, PointerWait } from '../screen.js';
import { ButtonPoller } from './buttons.js';
import { readCursorShape } from './cursor-reader.js';
import { user32, withDpiAwareness } from './win32.js';

const CURSOR_INFO = { bytes: 24, flags: 4, cursor: 8, x: 16, y: 20 };
const CURSOR_SHOWING = 1;
const SM_SWAPBUTTON = 23;
/** Higher, and a short click could fall between two polls. Lower costs a resting pointer more. */
const POLL_MS = 15;
const NO_CURSOR = 0n;
const INVISIBLE: CursorShape = { width: 1, height: 1, hotspot: { x: 0, y: 0 }, pixels: new Uint32Array(1) };

/** Polls the pointer. A mouse hook would report each click, but would delay the user's mouse whenever we stall. */
export class GdiPointer implements PointerSource {
  readonly #info = Buffer.alloc(CURSOR_INFO.bytes);
  readonly #buttons = new ButtonPoller(
    user32().getAsyncKeyState,
    () => user32().getSystemMetrics(SM_SWAPBUTTON) !== 0,
  );
  #position: Point | undefined;
  #cursor = NO_CURSOR;
  #sampledCursor: bigint | undefined;
  #clicks: Click[] = [];
  #hadMotion = false;

  sample(): PointerSample {
    this.#poll();
    const sample: PointerSample = {
      position: this.#position,
      clicks: this.#clicks,
      hadMotion: this.#hadMotion,
    };
    if (this.#cursor !== this.#sampledCursor)
      sample.shape = this.#cursor === NO_CURSOR ? INVISIBLE : readCursorShape(this.#cursor);
    this.#sampledCursor = this.#cursor;
    this.#clicks = [];
    this.#hadMotion = false;
    return sample;
  }

  wait({ timeoutMs, untilMotion }: PointerWait): void {
    const untilMs = monotonicMs() + timeoutMs;
    for (let leftMs = timeoutMs; leftMs > 0; leftMs = untilMs - monotonicMs()) {
      sleepSync(Math.min(leftMs, POLL_MS));
      if (leftMs <= POLL_MS) return;
      this.#poll();
      if (this.#clicks.length > 0 || this.#cursor !== this.#sampledCursor) return;
      if (untilMotion && this.#hadMotion) return;
    }
  }

  close(): void {}

  #poll(): void {
    const [info, before] = [this.#info, this.#position];
    info.writeUInt32LE(info.length);
    // It fails on the lock screen and during a UAC prompt.
    const isKnown = withDpiAwareness(() => user32().getCursorInfo(info)) !== 0;
    const presses = this.#buttons.takePresses();
    if (!isKnown) return void (this.#position = undefined);
    const position = { x: info.readInt32LE(CURSOR_INFO.x), y: info.readInt32LE(CURSOR_INFO.y) };
    const isShowing = info.readUInt32LE(CURSOR_INFO.flags) & CURSOR_SHOWING;
    this.#position = position;
    this.#cursor = isShowing ? info.readBigUInt64LE(CURSOR_INFO.cursor) : NO_CURSOR;
    this.#hadMotion ||= position.x !== before?.x || position.y !== before.y;
    for (const button of presses) this.#clicks.push({ ...position, button });
  }
}
