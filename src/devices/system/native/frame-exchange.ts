import type { Size } from '../../../screen-data/geometry.js';

const FRESH = 4;
const HEAD_BYTES = 8;

/**
 * A triple buffer in shared memory: one frame being written, one being read, and the newest complete one.
 * Neither side waits for the other, and an unread frame is overwritten. Each side attaches once.
 */
export class FrameExchange {
  /** The index of the middle buffer, with the FRESH bit set until the reader takes it. */
  readonly #middle: Int32Array;
  readonly #pictures: Buffer[];
  #own: number;

  static allocate({ width, height }: Size): SharedArrayBuffer {
    return new SharedArrayBuffer(HEAD_BYTES + 3 * width * height * 4);
  }

  constructor(memory: SharedArrayBuffer, side: 'writer' | 'reader') {
    const bytes = (memory.byteLength - HEAD_BYTES) / 3;
    this.#middle = new Int32Array(memory, 0, 1);
    this.#pictures = [0, 1, 2].map((i) => Buffer.from(memory, HEAD_BYTES + i * bytes, bytes));
    this.#own = side === 'writer' ? 1 : 2;
  }

  /** The buffer that this side owns until its next `publish` or `take`. */
  get picture(): Buffer {
    return this.#pictures[this.#own]!;
  }

  /** Whether `take` would give a new picture. */
  get isFresh(): boolean {
    return (Atomics.load(this.#middle, 0) & FRESH) !== 0;
  }

  publish(): void {
    this.#own = Atomics.exchange(this.#middle, 0, this.#own | FRESH) & ~FRESH;
    Atomics.notify(this.#middle, 0);
  }

  /** Blocks until there is a new picture, or the time is over. Returns whether there was one. */
  take(timeoutMs: number): boolean {
    const seen = Atomics.load(this.#middle, 0);
    if (!(seen & FRESH) && Atomics.wait(this.#middle, 0, seen, timeoutMs) === 'timed-out') return false;
    if (!this.isFresh) return false;
    this.#own = Atomics.exchange(this.#middle, 0, this.#own) & ~FRESH;
    return true;
  }
}
