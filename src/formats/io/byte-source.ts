import { fstatSync, readSync } from 'node:fs';

/** Where a reader's bytes come from. */
export interface ByteSource {
  readonly size: number;
  /** Fewer bytes at the end of the source. They are valid until the next read. */
  read(offset: number, length: number): Buffer;
}

export const memorySource = (bytes: Buffer): ByteSource => ({
  size: bytes.length,
  read: (offset, length) => bytes.subarray(offset, offset + length),
});

/** Small reads fetch this much, since chunk headers often lie close together. */
const WINDOW_BYTES = 16 * 1024;

/** A source on an open file. The caller owns the descriptor. */
export class FileSource implements ByteSource {
  readonly size: number;
  #window = Buffer.allocUnsafe(WINDOW_BYTES);
  #start = 0;
  #end = 0;

  constructor(private readonly fd: number) {
    this.size = fstatSync(fd).size;
  }

  read(offset: number, length: number): Buffer {
    const wanted = Math.max(0, Math.min(length, this.size - offset));
    if (offset < this.#start || offset + wanted > this.#end) {
      if (wanted > this.#window.length) this.#window = Buffer.allocUnsafe(Math.ceil(1.25 * wanted));
      this.#start = this.#end = offset;
      for (let count = 1; count > 0 && this.#end < offset + wanted; this.#end += count) {
        const filled = this.#end - offset;
        count = readSync(this.fd, this.#window, filled, Math.max(wanted, WINDOW_BYTES) - filled, this.#end);
      }
    }
    return this.#window.subarray(offset - this.#start, Math.min(offset + wanted, this.#end) - this.#start);
  }
}
