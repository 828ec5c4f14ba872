import type { RecordRing } from '../../pipeline/shared/rings/record-ring.js';

/** Reads the audio ring in slot-sized pieces, whatever the size of its records. */
export class SoundReader {
  #bytes = new Uint8Array(0);
  #filled = 0;
  /** How much of the oldest record is used. */
  #used = 0;

  constructor(
    private readonly ring: RecordRing,
    private readonly silence: number,
  ) {}

  /**
   * The next `size` bytes, valid until the next call, or undefined if they have not all come in time; then
   * ask again for the same size. Past the end of the sound they are silence.
   */
  read(size: number, timeoutMs: number): Uint8Array | undefined {
    if (this.#bytes.length < size) this.#bytes = new Uint8Array(size);
    while (this.#filled < size) {
      const record = this.ring.peek(timeoutMs);
      if (!record && this.ring.drained) break;
      if (!record) return undefined;
      const piece = record.bytes.subarray(this.#used, this.#used + size - this.#filled);
      this.#bytes.set(piece, this.#filled);
      this.#filled += piece.length;
      this.#used = (this.#used + piece.length) % record.bytes.length;
      if (this.#used === 0) this.ring.release();
    }
    const bytes = this.#bytes.subarray(0, size).fill(this.silence, this.#filled);
    this.#filled = 0;
    return bytes;
  }
}
