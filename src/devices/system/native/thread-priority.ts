import { getPriority, setPriority } from 'node:os';

/** A third of a normal thread's share. Lower would all but stop the work on a busy machine. */
const NICE = 5;

/** Makes the calling thread give way to a recording. Only on Linux does a priority belong to one thread. */
export function lowerThreadPriority(): void {
  if (process.platform !== 'linux') return;
  try {
    setPriority(Math.max(getPriority(), NICE));
  } catch {
    // A sandbox may forbid it, and the work can be done without.
  }
}
