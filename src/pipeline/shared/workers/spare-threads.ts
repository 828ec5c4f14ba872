/* Loading a thread's code takes as long as loading the main thread's, so a command may start both at once. */
import { availableParallelism } from 'node:os';
import { SHARE_ENV, Worker } from 'node:worker_threads';
import { THREAD_LIMITS, sessionThreadFile, type ThreadName } from './thread-files.js';

const spares = new Map<ThreadName, Worker>();

const startThread = (name: ThreadName): Worker =>
  new Worker(sessionThreadFile(name), { name, execArgv: [], env: SHARE_ENV, resourceLimits: THREAD_LIMITS });

/**
 * Those that a recording is likely to need, and no more than there are cores: more would slow the main thread, and the
 * last ones can load while the first ones open their devices. A fault in one shows again when it is really started.
 */
export function startSpareThreads({ hasSound }: { hasSound: boolean }): void {
  const needed = ['screen', ...(hasSound ? (['audio'] as const) : []), 'cursor', 'writer'] as const;
  for (const name of needed.slice(0, availableParallelism())) {
    const forget = (): void => void spares.delete(name);
    const worker = startThread(name).on('error', forget).on('exit', forget);
    worker.unref();
    spares.set(name, worker);
  }
  // A thread that is terminated while it loads a native library can abort the process.
  process.once('beforeExit', dismissSpareThreads);
}

/** Lets those that were not taken end by themselves. */
export function dismissSpareThreads(): void {
  for (const worker of spares.values()) {
    worker.ref();
    worker.postMessage(undefined);
  }
  spares.clear();
}

/** A thread that waits for its `ThreadData`, as its first message. */
export function takeThread(name: ThreadName): Worker {
  const worker = spares.get(name) ?? startThread(name);
  spares.delete(name);
  worker.ref();
  return worker;
}
