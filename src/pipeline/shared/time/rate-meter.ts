/** The rate per second of an increasing counter, over the last `windowMs`. */
export class RateMeter {
  #samples: { ms: number; count: number }[] = [];

  constructor(private readonly windowMs: number) {}

  /** Returns undefined until the samples span enough time. If time goes backwards, the measurement restarts. */
  add(ms: number, count: number): number | undefined {
    const last = this.#samples.at(-1);
    if (last && ms < last.ms) this.#samples = [];
    if (ms !== last?.ms) this.#samples.push({ ms, count });
    while (this.#samples.length > 2 && ms - this.#samples[1]!.ms >= this.windowMs) this.#samples.shift();
    const first = this.#samples[0]!;
    return ms - first.ms < Math.min(500, this.windowMs)
      ? undefined
      : ((count - first.count) * 1000) / (ms - first.ms);
  }
}
