/** Milliseconds on the system's monotonic clock, which is the same in every thread. */
export const monotonicMs = (): number => Number(process.hrtime.bigint() / 1000n) / 1000;

const neverWoken = new Int32Array(new SharedArrayBuffer(4));

/** Blocks this thread. */
export function sleepSync(ms: number): void {
  Atomics.wait(neverWoken, 0, 0, ms);
}
