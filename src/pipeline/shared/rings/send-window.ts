import { Signal } from '../state/signal.js';

const [SENT, DELIVERED, LIMIT] = [0, 1, 2];
const SIGNAL_AT = 24;
const CLOSE_CHECK_MS = 200;

/**
 * Flow control from a pipe's reader back to the screen thread. Frames form a chain, so none can be dropped once it is
 * encoded. Instead the screen thread waits while too many bytes are on their way, and misses captures.
 */
export class SendWindow {
  readonly #bytes: Float64Array;
  readonly #changed: Signal;

  /** It has no limit until the writer sets one. */
  static allocate(): SharedArrayBuffer {
    const memory = new SharedArrayBuffer(SIGNAL_AT + 4);
    new Float64Array(memory, 0, 3)[LIMIT] = Infinity;
    return memory;
  }

  constructor(memory: SharedArrayBuffer) {
    this.#bytes = new Float64Array(memory, 0, 3);
    this.#changed = new Signal(memory, SIGNAL_AT);
  }

  get isFull(): boolean {
    return this.#bytes[SENT]! - this.#bytes[DELIVERED]! > this.#bytes[LIMIT]!;
  }

  /** Screen thread: counts a frame that it has sent. */
  sent(bytes: number): void {
    this.#bytes[SENT]! += bytes;
  }

  /** Screen thread: blocks until there is room. */
  waitForRoom(isClosed: () => boolean): void {
    for (let seen = this.#changed.count; this.isFull && !isClosed(); seen = this.#changed.count)
      this.#changed.wait(seen, CLOSE_CHECK_MS);
  }

  /** Writer: counts the frames that the reader has taken, and sets the limit. */
  update(deliveredBytes: number, limitBytes: number): void {
    this.#bytes[DELIVERED]! += deliveredBytes;
    this.#bytes[LIMIT] = limitBytes;
    this.#changed.raise();
  }
}
