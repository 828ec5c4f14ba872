/** Milliseconds on the system's monotonic clock, which is the same in every thread. */
export function monotonicMs(): number {
  const time = process.hrtime();
  return time[0] * 1000 + time[1] / 1e6;
}

const neverWoken = new Int32Array(new SharedArrayBuffer(4));

/** Blocks this thread. */
export function sleepSync(ms: number): void {
  Atomics.wait(neverWoken, 0, 0, ms);
}
