/* Shares the pieces of an export among threads. Each takes the next from a shared counter. */
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { KrutError, threadFault, toKrutError } from '../../../messages/errors.js';
import { Footage } from '../../edit/footage.js';
import { THREAD_LIMITS, threadFile } from '../../shared/workers/thread-files.js';
import { TooLarge, type Job } from './job.js';
import { PieceEncoder, type EncodedPiece, type Setup, type Task } from './piece-encoder.js';
import { MIN_THREAD_MS } from './video-pieces.js';

/** Each has a decoder and an encoder of its own, about 100 MB at 1080p. */
export const RENDER_THREADS = Math.min(4, availableParallelism());
const PROGRESS_EVERY_MS = 100;

/** Places in the shared counters. */
const [NEXT_TASK, DONE_MICROSECONDS, BYTES, IS_STOPPED] = [0, 1, 2, 3];

export interface Work {
  paths: readonly string[];
  setup: Setup;
  tasks: readonly Task[];
  maxBytes: number;
  counters: BigInt64Array;
}

/** What one thread has done, by the task's number, or why it failed. */
export type Outcome = { pieces: Map<number, EncodedPiece> } | { fault: { message: string; code?: unknown } };

async function takeTasks(
  footage: Footage,
  { setup, tasks, maxBytes, counters }: Work,
  signal?: AbortSignal,
): Promise<Outcome> {
  const stop = new AbortController();
  const encoder = new PieceEncoder(
    footage,
    setup,
    signal ? AbortSignal.any([signal, stop.signal]) : stop.signal,
    (costMs, sizeBytes) => {
      Atomics.add(counters, DONE_MICROSECONDS, BigInt(Math.round(1000 * costMs)));
      if (Atomics.add(counters, BYTES, BigInt(sizeBytes)) > maxBytes || Atomics.load(counters, IS_STOPPED))
        stop.abort();
    },
  );
  const pieces = new Map<number, EncodedPiece>();
  try {
    for (let next; (next = Number(Atomics.add(counters, NEXT_TASK, 1n))) < tasks.length;)
      pieces.set(next, await encoder.encode(tasks[next]!));
  } catch (error) {
    Atomics.store(counters, IS_STOPPED, 1n);
    if (!stop.signal.aborted && !signal?.aborted)
      return { fault: { message: toKrutError(error).message, ...(error as object) } };
  } finally {
    await encoder.close();
  }
  return { pieces };
}

/** On a render thread. */
export async function renderShare(work: Work): Promise<Outcome> {
  const footage = await Footage.open(work.paths);
  return takeTasks(footage, work).finally(() => footage.close());
}

async function onThread(work: Work): Promise<Outcome> {
  const worker = new Worker(threadFile('render'), {
    name: 'render',
    workerData: work,
    execArgv: [],
    resourceLimits: THREAD_LIMITS,
  });
  try {
    const [message] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
    return message[0] as Outcome;
  } catch (error) {
    Atomics.store(work.counters, IS_STOPPED, 1n);
    return {
      fault: { message: threadFault(`A render thread died (${toKrutError(error).message})`).message },
    };
  }
}

/** Returns a piece for each task. `totalMs` is what they cost together. */
export async function encodePieces(
  job: Job,
  setup: Setup,
  tasks: readonly Task[],
  totalMs: number,
): Promise<EncodedPiece[]> {
  const counters = new BigInt64Array(new SharedArrayBuffer(32));
  const paths = job.footage.clips.map(({ path }) => path);
  const work = { paths, setup, tasks, maxBytes: job.maxBytes, counters };
  const threads = Math.min(RENDER_THREADS, tasks.length, Math.floor(totalMs / MIN_THREAD_MS));
  const report = (): void => {
    if (job.signal.aborted) Atomics.store(counters, IS_STOPPED, 1n);
    job.onProgress(Number(counters[DONE_MICROSECONDS]) / 1000 / totalMs);
  };
  const timer = setInterval(report, PROGRESS_EVERY_MS);
  const outcomes = await Promise.all([
    ...Array.from({ length: threads - 1 }, () => onThread(work)),
    takeTasks(job.footage, work, job.signal),
  ]).finally(() => clearInterval(timer));
  job.signal.throwIfAborted();
  const pieces: EncodedPiece[] = [];
  for (const outcome of outcomes) {
    if ('fault' in outcome)
      throw Object.assign(outcome.fault.code ? new Error() : new KrutError(''), outcome.fault);
    for (const [number, piece] of outcome.pieces) pieces[number] = piece;
  }
  if (counters[BYTES]! > work.maxBytes) throw new TooLarge();
  for (const { damagedFrame } of pieces) if (damagedFrame !== undefined) job.onDamage(damagedFrame);
  return pieces;
}
