import { KrutError } from '../../config/errors.js';

const [VERSION, COUNT] = [0, 1];
const [END, LIMIT, FIRST_TOGGLE] = [1, 2, 3];
const MAX_TOGGLES = 65536;
const RESOLUTION_MS = 0.001;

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
  readonly #counts: Int32Array;
  readonly #times: BigInt64Array;
  readonly #spans: Span[] = [];
  /** This thread's reading of the log. It is asked for many times a frame, and changes seldom. */
  readonly #known = { version: 0, toggles: 0, limitMs: Infinity, endMs: Infinity };

  static allocate(): SharedArrayBuffer {
    return new SharedArrayBuffer((FIRST_TOGGLE + MAX_TOGGLES) * 8);
  }

  constructor(
    buffer: SharedArrayBuffer,
    private readonly clock: { now(): number },
  ) {
    this.#counts = new Int32Array(buffer, 0, 2);
    this.#times = new BigInt64Array(buffer);
  }

  get started(): boolean {
    return this.#read().toggles > 0;
  }

  get running(): boolean {
    return this.#read().toggles % 2 === 1 && !this.ended;
  }

  get ended(): boolean {
    const { endMs } = this.#read();
    return endMs !== Infinity && this.clock.now() >= endMs - RESOLUTION_MS;
  }

  /** The longest that the recording may get. */
  get limitMs(): number {
    return this.#read().limitMs;
  }

  /** The clock time at which it ended, or will reach its limit if it is not paused before. */
  get endMs(): number {
    return this.#read().endMs;
  }

  /** The length of the recording so far. */
  get elapsedMs(): number {
    const { endMs } = this.#read();
    const last = this.#spans[this.#spans.length - 1];
    return last
      ? last.offsetMs + Math.max(0, Math.min(this.clock.now(), last.endMs, endMs) - last.startMs)
      : 0;
  }

  /** The nth span, cut at the end. */
  span(number: number): Span | undefined {
    const { endMs } = this.#read();
    const span = this.#spans[number];
    return span && { ...span, endMs: Math.min(span.endMs, endMs) };
  }

  /** Sets the limit. It must come before the start. */
  limit(ms: number): void {
    Atomics.store(this.#times, LIMIT, encode(ms));
    Atomics.add(this.#counts, VERSION, 1);
  }

  run(): void {
    if (this.#read().toggles % 2 === 0) this.#toggle();
  }

  pause(): void {
    if (this.#read().toggles % 2 === 1) this.#toggle();
  }

  end(): void {
    Atomics.compareExchange(this.#times, END, 0n, encode(this.clock.now()));
    Atomics.add(this.#counts, VERSION, 1);
  }

  #toggle(): void {
    const now = this.clock.now();
    const { toggles, endMs } = this.#read();
    if (now >= endMs - RESOLUTION_MS) return;
    if (toggles === MAX_TOGGLES)
      throw new KrutError(`A recording can pause ${MAX_TOGGLES / 2} times. Stop it and start another.`);
    Atomics.store(this.#times, FIRST_TOGGLE + toggles, encode(now));
    Atomics.store(this.#counts, COUNT, toggles + 1);
    Atomics.add(this.#counts, VERSION, 1);
  }

  #read(): { toggles: number; limitMs: number; endMs: number } {
    const known = this.#known;
    const version = Atomics.load(this.#counts, VERSION);
    if (version === known.version) return known;
    known.version = version;
    for (const count = Atomics.load(this.#counts, COUNT); known.toggles < count; known.toggles++) {
      const ms = decode(Atomics.load(this.#times, FIRST_TOGGLE + known.toggles));
      const last = this.#spans.at(-1);
      if (last && known.toggles % 2 === 1) last.endMs = ms;
      else
        this.#spans.push({
          startMs: ms,
          endMs: Infinity,
          offsetMs: last ? last.offsetMs + last.endMs - last.startMs : 0,
        });
    }
    known.limitMs = decode(Atomics.load(this.#times, LIMIT));
    const last = this.#spans.at(-1);
    const limitAt = last ? last.startMs + known.limitMs - last.offsetMs : Infinity;
    known.endMs = Math.min(
      decode(Atomics.load(this.#times, END)),
      last && limitAt <= last.endMs ? limitAt : Infinity,
    );
    return known;
  }
}
