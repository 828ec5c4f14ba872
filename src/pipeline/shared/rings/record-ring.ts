import { copyInto } from '../../../formats/io/copy.js';
import { Signal } from '../state/signal.js';

const WRITE = 0;
const READ = 1;
const CLOSED = 2;
const DROPS = 3;
const PUSHED_SIGNAL_AT = 16;
const RELEASED_SIGNAL_AT = 20;
const STATE_BYTES = 64;
/** A record's length and tag. Records start on multiples of this too. */
const HEADER_BYTES = 8;
/** In place of a length: the next record is at the start. */
const WRAP = -1;

const footprint = (payloadBytes: number): number => HEADER_BYTES + ((payloadBytes + 7) & ~7);

export interface RingRecord {
  tag: number;
  /** A view into the ring, valid until `release`. */
  bytes: Uint8Array;
}

/**
 * A queue of whole records from one producing thread to one consuming thread. Each side stores only its
 * own offset, and publishes with one atomic store. The other side's offset may be stale, which only
 * ever understates the room or the data.
 */
export class RecordRing {
  /** The largest record that is sure to fit once the ring is empty. */
  readonly maxRecordBytes: number;
  readonly #state: Int32Array;
  readonly #bytes: Buffer;
  readonly #words: Int32Array;
  readonly #pushed: Signal;
  readonly #released: Signal;

  /** Memory for at least `capacityBytes`, and for records of `maxRecordBytes`. */
  static allocate(capacityBytes: number, maxRecordBytes: number): SharedArrayBuffer {
    // A record is never split, so the larger side of any offset must hold one.
    const needed = 2 * (footprint(maxRecordBytes) + HEADER_BYTES);
    return new SharedArrayBuffer(STATE_BYTES + Math.max(needed, Math.ceil(capacityBytes / 16) * 16));
  }

  constructor(buffer: SharedArrayBuffer) {
    this.#state = new Int32Array(buffer, 0, 4);
    this.#bytes = Buffer.from(buffer, STATE_BYTES);
    this.#words = new Int32Array(buffer, STATE_BYTES);
    this.#pushed = new Signal(buffer, PUSHED_SIGNAL_AT);
    this.#released = new Signal(buffer, RELEASED_SIGNAL_AT);
    this.maxRecordBytes = this.#bytes.length / 2 - 2 * HEADER_BYTES;
  }

  get closed(): boolean {
    return Atomics.load(this.#state, CLOSED) === 1;
  }

  /** Closed, and every record taken. */
  get drained(): boolean {
    return this.closed && this.isEmpty;
  }

  /** Where the next record goes. It changes with each push, so any thread can tell that the producer is at work. */
  get writeOffset(): number {
    return Atomics.load(this.#state, WRITE);
  }

  /** How many records `push` has dropped. */
  get drops(): number {
    return Atomics.load(this.#state, DROPS);
  }

  /** Marks the ring as closed: nothing more will be pushed, or consumed. Any thread may call it. */
  close(): void {
    Atomics.store(this.#state, CLOSED, 1);
    this.#pushed.raise();
    this.#released.raise();
  }

  /** Producer: adds the record whole, or drops it and returns false. */
  push(tag: number, bytes: Uint8Array): boolean {
    const pushed = this.#tryPush(tag, bytes);
    if (pushed) this.#pushed.raise();
    else Atomics.add(this.#state, DROPS, 1);
    return pushed;
  }

  /**
   * Producer: blocks until there is room. Returns false only if the ring is closed.
   * Without `wake`, the consumer finds the record at its next timeout or with a later record.
   */
  pushWaiting(tag: number, bytes: Uint8Array, { wake = true } = {}): boolean {
    for (;;) {
      const seen = this.#released.count;
      const pushed = this.#tryPush(tag, bytes);
      if (wake || !pushed) this.#pushed.raise();
      if (pushed) return true;
      if (this.closed) return false;
      this.#released.wait(seen, Infinity);
    }
  }

  /** Producer: for records that were pushed without `wake`. */
  wakeConsumer(): void {
    this.#pushed.raise();
  }

  /** Consumer: the oldest record, which stays in the ring until `release`. Waits up to `timeoutMs` for one. */
  peek(timeoutMs = 0): RingRecord | undefined {
    const seen = this.#pushed.count;
    if (this.isEmpty && !this.closed) this.#pushed.wait(seen, timeoutMs);
    if (this.isEmpty) return undefined;
    const at = this.#oldest;
    const start = at + HEADER_BYTES;
    return {
      tag: this.#words[at / 4 + 1]!,
      bytes: this.#bytes.subarray(start, start + this.#words[at / 4]!),
    };
  }

  /** Consumer: frees the record that `peek` gave. */
  release(): void {
    const at = this.#oldest;
    Atomics.store(this.#state, READ, at + footprint(this.#words[at / 4]!));
    this.#released.raise();
  }

  get isEmpty(): boolean {
    return Atomics.load(this.#state, READ) === Atomics.load(this.#state, WRITE);
  }

  get #oldest(): number {
    const read = Atomics.load(this.#state, READ);
    return this.#words[read / 4] === WRAP ? 0 : read;
  }

  #tryPush(tag: number, bytes: Uint8Array): boolean {
    if (bytes.length > this.maxRecordBytes) {
      throw new RangeError(`A record of ${bytes.length} bytes is over this ring's ${this.maxRecordBytes}.`);
    }
    if (this.closed) return false;
    const size = footprint(bytes.length);
    const write = Atomics.load(this.#state, WRITE);
    const read = Atomics.load(this.#state, READ);
    // The write offset never catches up with the read offset or the end, so equal offsets mean empty.
    const fitsHere = write + size < (write < read ? read : this.#bytes.length);
    if (!fitsHere && (write < read || size >= read)) return false;
    if (!fitsHere) this.#words[write / 4] = WRAP;
    const at = fitsHere ? write : 0;
    this.#words[at / 4] = bytes.length;
    this.#words[at / 4 + 1] = tag;
    copyInto(this.#bytes, at + HEADER_BYTES, bytes);
    Atomics.store(this.#state, WRITE, at + size);
    return true;
  }
}
