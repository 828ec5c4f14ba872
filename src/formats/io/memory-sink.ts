import type { ByteSink } from './byte-sink.js';

export class MemorySink implements ByteSink {
  size = 0;
  #store = Buffer.alloc(1024);

  /** A view of the content, valid until the next append. */
  get bytes(): Buffer {
    return this.#store.subarray(0, this.size);
  }

  append(bytes: Uint8Array): void {
    const end = this.size + bytes.length;
    if (end > this.#store.length) this.#store = Buffer.concat([this.bytes], end * 2);
    this.#store.set(bytes, this.size);
    this.size = end;
  }

  patch(offset: number, bytes: Uint8Array): void {
    this.#store.set(bytes, offset);
  }

  flush(): void {}

  rewind(size: number): void {
    this.size = size;
  }
}
