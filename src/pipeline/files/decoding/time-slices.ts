import { setImmediate } from 'node:timers/promises';

/** Longer would starve the player's sound, which the same thread feeds. */
const SLICE_MS = 10;

let yieldedMs = 0;

/** Long loops await this, so that sound and commands get their turn. It throws once `signal` is aborted. */
export async function yieldIfDue(signal: AbortSignal): Promise<void> {
  if (performance.now() - yieldedMs >= SLICE_MS) {
    await setImmediate();
    yieldedMs = performance.now();
  }
  signal.throwIfAborted();
}
