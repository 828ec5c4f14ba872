/** A wake-up that cannot be missed: read `count`, check your condition, then `wait` with what you read. */
export class Signal {
  readonly #word: Int32Array;

  constructor(buffer: SharedArrayBuffer, byteOffset = 0) {
    this.#word = new Int32Array(buffer, byteOffset, 1);
  }

  get count(): number {
    return Atomics.load(this.#word, 0);
  }

  raise(): void {
    Atomics.add(this.#word, 0, 1);
    Atomics.notify(this.#word, 0);
  }

  /** Blocks this thread. */
  wait(seenCount: number, timeoutMs: number): void {
    if (timeoutMs > 0) Atomics.wait(this.#word, 0, seenCount, timeoutMs);
  }
}
