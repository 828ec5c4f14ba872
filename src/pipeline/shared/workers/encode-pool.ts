import { availableParallelism } from 'node:os';
import type { Piscina } from 'piscina';
import type { EncodeJob, JobRunner } from '../../../formats/codecs/codec.js';
import { threadFault, toKrutError } from '../../../messages/errors.js';
import { clamp } from '../../../screen-data/geometry.js';
import { THREAD_LIMITS, threadFile } from './thread-files.js';

/** More threads than this cost memory and gain little: fetching the picture is not parallel. */
const POOL_THREADS = Math.min(4, availableParallelism());
/** The part of a frame's time that encoding may take on one thread. Lower spreads work sooner, at more CPU in all. */
const BUDGET = 0.65;
const SMOOTHING = 0.2;
/** Threads that a busy moment started give their memory back after this long unused. */
const RETIRE_AFTER_MS = 20_000;

function rethrow(error: unknown): never {
  throw threadFault(`An encoder thread failed (${toKrutError(error).message})`);
}

/** Runs encode jobs on as few threads as keep up. Light ones run on the caller's, since a hand-over costs more. */
export class EncodePool implements JobRunner {
  #starting: Promise<void> | undefined;
  #threads: Piscina<EncodeJob, number> | undefined;
  #isWarm = false;
  #retirement: NodeJS.Timeout | undefined;
  #msPerPixel = 0;
  #mostPixels = 0;

  /** `runHere` does a job on the caller's thread, and returns the milliseconds that it took. */
  constructor(
    private readonly runHere: (job: EncodeJob) => Promise<number>,
    private readonly frameMs: () => number,
  ) {}

  threadsFor(pixels: number): number {
    return clamp(Math.ceil((pixels * this.#msPerPixel) / (BUDGET * this.frameMs())), 1, POOL_THREADS);
  }

  async run(job: EncodeJob): Promise<void> {
    const pixels = job.parts.length * job.pixelsPerPart;
    if (pixels === 0) return;
    const shares = Math.min(this.threadsFor(pixels), job.parts.length);
    const needsThreads = job.needsPool === true;
    if (needsThreads || shares > 1) this.#starting ??= this.#start(job, needsThreads);
    if (needsThreads) await this.#starting;
    else if (shares > 1)
      (this.#retirement ??= setTimeout(() => void this.close(), RETIRE_AFTER_MS).unref()).refresh();

    const threads = this.#isWarm && (needsThreads || shares > 1) ? this.#threads : undefined;
    const share = (number: number): EncodeJob => ({
      ...job,
      parts: job.parts.filter((_, i) => i % shares === number),
    });
    const times = await Promise.all(
      threads
        ? Array.from({ length: shares }, (_, i) => threads.run(share(i)).catch(rethrow))
        : [this.runHere(job)],
    );
    // A small job says little of a large one: one stall in it would start threads that nothing needs.
    this.#mostPixels = Math.max(this.#mostPixels, pixels);
    const weight = (SMOOTHING * pixels) / this.#mostPixels;
    this.#msPerPixel += (times.reduce((a, b) => a + b) / pixels - this.#msPerPixel) * weight;
  }

  async close(): Promise<void> {
    if (!this.#isWarm) await this.#starting?.catch(() => {});
    const threads = this.#threads;
    clearTimeout(this.#retirement);
    this.#starting = this.#threads = this.#retirement = undefined;
    this.#isWarm = false;
    await threads?.destroy();
  }

  async #start(job: EncodeJob, mustSucceed: boolean): Promise<void> {
    try {
      const { Piscina } = await import('piscina');
      const threads = new Piscina<EncodeJob, number>({
        filename: threadFile('encoder').href,
        minThreads: POOL_THREADS,
        maxThreads: POOL_THREADS,
        resourceLimits: THREAD_LIMITS,
        recordTiming: false,
        execArgv: [],
      });
      // A thread that dies between jobs is replaced, and nothing is lost.
      this.#threads = threads.on('error', () => {});
      await Promise.all(Array.from({ length: POOL_THREADS }, () => threads.run({ ...job, parts: [] })));
      this.#isWarm = true;
    } catch (error) {
      // Otherwise the caller's thread goes on doing the work.
      if (mustSucceed) throw error;
    }
  }
}
