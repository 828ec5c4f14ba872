import { KrutError } from '../../config/errors.js';

const COUNT = 0;
const END = 1;
const LIMIT = 2;
const FIRST_TOGGLE = 3;
const MAX_TOGGLES = 65536;

/** Times are stored as microseconds plus one, so that zero can mean "not set". */
const encode = (ms: number): bigint => BigInt(Math.round(ms * 1000) + 1);
const decode = (word: bigint): number => (word === 0n ? Infinity : Number(word - 1n) / 1000);

/** A stretch of clock time that is recorded. */
export interface Span {
  startMs: number;
  /** Infinity while it is not known. */
  endMs: number;
  /** Where it starts in the recording. */
  offsetMs: number;
}

/**
 * Which clock times are in the recording. It is an append-only log of starts and pauses, so that sound,
 * which arrives late, is cut at the same instants as the picture. One thread starts and pauses; any may end.
 */
export class Timeline {
  readonly #words: BigInt64Array;
  readonly #spans: Span[] = [];
  #togglesRead = 0;

  static allocate(): SharedArrayBuffer {
    return new SharedArrayBuffer((FIRST_TOGGLE + MAX_TOGGLES) * 8);
  }

  constructor(
    buffer: SharedArrayBuffer,
    private readonly clock: { now(): number },
  ) {
    this.#words = new BigInt64Array(buffer);
  }

  get started(): boolean {
    return this.#toggles > 0;
  }

  get running(): boolean {
    return this.#toggles % 2 === 1 && !this.ended;
  }

  get ended(): boolean {
    const endMs = this.endMs;
    return endMs !== Infinity && this.clock.now() >= endMs - 0.001;
  }

  /** The longest that the recording may get. */
  get limitMs(): number {
    return decode(Atomics.load(this.#words, LIMIT));
  }

  /** The clock time at which it ended, or will reach its limit if it is not paused before. */
  get endMs(): number {
    const last = this.#read().at(-1);
    const limitAt = last ? last.startMs + this.limitMs - last.offsetMs : Infinity;
    return Math.min(
      decode(Atomics.load(this.#words, END)),
      last && limitAt <= last.endMs ? limitAt : Infinity,
    );
  }

  /** The length of the recording so far. */
  get elapsedMs(): number {
    const last = this.span(this.#read().length - 1);
    return last ? last.offsetMs + Math.max(0, Math.min(this.clock.now(), last.endMs) - last.startMs) : 0;
  }

  /** The nth span, cut at the end. */
  span(number: number): Span | undefined {
    const span = this.#read()[number];
    return span && { ...span, endMs: Math.min(span.endMs, this.endMs) };
  }

  /** Sets the limit. It must come before the start. */
  limit(ms: number): void {
    Atomics.store(this.#words, LIMIT, encode(ms));
  }

  run(): void {
    if (this.#toggles % 2 === 0) this.#toggle();
  }

  pause(): void {
    if (this.#toggles % 2 === 1) this.#toggle();
  }

  end(): void {
    Atomics.compareExchange(this.#words, END, 0n, encode(this.clock.now()));
  }

  get #toggles(): number {
    return Number(Atomics.load(this.#words, COUNT));
  }

  #toggle(): void {
    const now = this.clock.now();
    if (now >= this.endMs - 0.001) return;
    const count = this.#toggles;
    if (count === MAX_TOGGLES)
      throw new KrutError(`A recording can pause ${MAX_TOGGLES / 2} times. Stop it and start another.`);
    Atomics.store(this.#words, FIRST_TOGGLE + count, encode(now));
    Atomics.store(this.#words, COUNT, BigInt(count + 1));
  }

  #read(): Span[] {
    for (const count = this.#toggles; this.#togglesRead < count; this.#togglesRead++) {
      const ms = decode(Atomics.load(this.#words, FIRST_TOGGLE + this.#togglesRead));
      const last = this.#spans.at(-1);
      if (last && this.#togglesRead % 2 === 1) last.endMs = ms;
      else
        this.#spans.push({
          startMs: ms,
          endMs: Infinity,
          offsetMs: last ? last.offsetMs + last.endMs - last.startMs : 0,
        });
    }
    return this.#spans;
  }
}
