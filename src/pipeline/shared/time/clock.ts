import { monotonicMs } from '../../../devices/system/native/monotonic.js';

/** The unit of the heartbeat. 32 bits of it last over a year. */
const TICK_MS = 10;
/** Readers renew the heartbeat this often. */
const BEAT_TICKS = 10;
/**
 * With no reader for this long, the process counts as suspended. Lower would mistake a stall on a loaded
 * machine for that; higher leaves a longer still picture after a short Ctrl+Z.
 */
const FROZEN_TICKS = 150;

/**
 * The one clock of a capture, in milliseconds, the same in every thread. It is monotonic, and stands
 * still while the process is stopped or the machine sleeps. Some thread must read it every second.
 */
export class Clock {
  /** When it was last read and how much it has skipped, in one word so that they change together. */
  readonly #heartbeat: BigUint64Array;
  readonly #halves: Uint32Array;
  readonly #originMs: number;

  static allocate(realMs = monotonicMs): SharedArrayBuffer {
    const buffer = new SharedArrayBuffer(16);
    new Float64Array(buffer)[1] = realMs();
    return buffer;
  }

  constructor(
    buffer: SharedArrayBuffer,
    private readonly realMs = monotonicMs,
  ) {
    this.#heartbeat = new BigUint64Array(buffer, 0, 1);
    this.#halves = new Uint32Array(buffer, 0, 2);
    this.#originMs = new Float64Array(buffer)[1]!;
  }

  /** The time left out so far. */
  get skippedMs(): number {
    return Atomics.load(this.#halves, 0) * TICK_MS;
  }

  now(): number {
    // Mostly the heartbeat is fresh, and its halves can be read without making a BigInt. The order matters.
    const beatTick = Atomics.load(this.#halves, 1);
    const skippedTicks = Atomics.load(this.#halves, 0);
    const ms = this.realMs() - this.#originMs;
    return ms < (beatTick + BEAT_TICKS) * TICK_MS ? ms - skippedTicks * TICK_MS : this.#beat();
  }

  #beat(): number {
    for (;;) {
      const word = Atomics.load(this.#heartbeat, 0);
      const ms = this.realMs() - this.#originMs;
      const tick = Math.floor(ms / TICK_MS);
      const gap = tick - Number(word >> 32n);
      const skipped = Number(word & 0xffffffffn) + (gap > FROZEN_TICKS ? gap - BEAT_TICKS - 1 : 0);
      if (
        gap < BEAT_TICKS ||
        Atomics.compareExchange(this.#heartbeat, 0, word, (BigInt(tick) << 32n) | BigInt(skipped)) === word
      ) {
        return ms - skipped * TICK_MS;
      }
    }
  }
}
