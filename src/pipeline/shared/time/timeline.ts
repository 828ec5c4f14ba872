import { KrutError } from '../../../messages/errors.js';

const [VERSION, USER_TOGGLES] = [0, 1];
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
 * which arrives late, is cut at the same instants as the picture. Any thread may add to it.
 */
export class Timeline {
  readonly #counts: Int32Array;
  readonly #times: BigInt64Array;
  readonly #spans: Span[] = [];
  /** This thread's cached view of the log, which is read many times a frame and seldom changes. */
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
    if (this.isUserPaused) Atomics.add(this.#counts, USER_TOGGLES, 1);
    this.#toggle(0, this.clock.now());
  }

  /** The user's pause, which only `run` ends. */
  pause(): void {
    if (!this.isUserPaused) Atomics.add(this.#counts, USER_TOGGLES, 1);
    this.#toggle(1, this.clock.now());
  }

  /** How often the user has paused or resumed. */
  get userToggles(): number {
    return Atomics.load(this.#counts, USER_TOGGLES);
  }

  get isUserPaused(): boolean {
    return this.userToggles % 2 === 1;
  }

  /** Whether it is paused by `--skip-idle`, rather than by the user. */
  get skipping(): boolean {
    return this.started && this.#read().toggles % 2 === 0 && !this.isUserPaused && !this.ended;
  }

  /** Pauses for idleness, unless the log is half full: the rest is reserved for the user's pauses. */
  skip(): void {
    if (this.#read().toggles < MAX_TOGGLES / 2) this.#toggle(1, this.clock.now());
  }

  /** Resumes from `ms`, which may be slightly in the past, since audio arrives with latency. */
  endSkip(ms: number): void {
    if (!this.skipping) return;
    this.#toggle(0, ms);
    // The user may have paused in the same instant.
    if (this.isUserPaused) this.#toggle(1, ms);
  }

  end(): void {
    Atomics.compareExchange(this.#times, END, 0n, encode(this.clock.now()));
    Atomics.add(this.#counts, VERSION, 1);
  }

  /** Adds a start if the count of toggles is even, as `parity` 0 expects, or a pause if it is odd. */
  #toggle(parity: number, ms: number): void {
    for (let known; (known = this.#read()).toggles % 2 === parity && ms < known.endMs - RESOLUTION_MS;) {
      if (known.toggles === MAX_TOGGLES)
        throw new KrutError('This recording cannot pause any more often. Stop it and start another.');
      const last = this.#spans.at(-1);
      const notBeforeMs = last ? (parity ? last.startMs : last.endMs) : 0;
      Atomics.compareExchange(
        this.#times,
        FIRST_TOGGLE + known.toggles,
        0n,
        encode(Math.max(ms, notBeforeMs)),
      );
      Atomics.add(this.#counts, VERSION, 1);
    }
  }

  #read(): { toggles: number; limitMs: number; endMs: number } {
    const known = this.#known;
    const version = Atomics.load(this.#counts, VERSION);
    if (version === known.version) return known;
    known.version = version;
    for (; known.toggles < MAX_TOGGLES; known.toggles++) {
      const ms = decode(Atomics.load(this.#times, FIRST_TOGGLE + known.toggles));
      if (ms === Infinity) break;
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
