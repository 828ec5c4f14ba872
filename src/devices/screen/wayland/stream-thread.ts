import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { KrutError, threadFault } from '../../../messages/errors.js';
import { closeWakeFd, createWakeFd, duplicateFd, signalWakeFd } from '../../system/native/libc.js';
import { SharedPicture, type Layout, type PictureMemory } from './shared-picture.js';

const CLOSE_MS = 1000;

export interface StreamRequest {
  /** A PipeWire connection, which the thread closes. */
  remote: number;
  node: number;
  maxFps: number;
}

/** The thread's one message is undefined once it has a picture, or else why it has none. */
export interface StreamData extends StreamRequest {
  memory: PictureMemory;
  /** Eventfds. The thread signals the first after each change, and the second wakes it. */
  changeFd: number;
  wakeFd: number;
  /** Set once the thread has let go of PipeWire. */
  closed: Int32Array;
}

/**
 * The thread that holds a share's one stream, seen from the main thread. It outlives the capture sessions, and
 * never pauses the stream: wlroots sends no second picture of a still screen, and xdg-desktop-portal-wlr 0.8 can
 * die when a stream resumes.
 */
export class StreamThread {
  readonly memory = SharedPicture.allocate();
  readonly #picture = new SharedPicture(this.memory);
  readonly #data: StreamData;
  readonly #worker: Worker;
  #isClosed = false;
  readonly #onExit = (): void => this.close();

  constructor(request: StreamRequest) {
    const [changeFd = -1, wakeFd = -1] = [createWakeFd(), createWakeFd()];
    const closed = new Int32Array(new SharedArrayBuffer(4));
    this.#data = { ...request, memory: this.memory, changeFd, wakeFd, closed };
    this.#worker = new Worker(new URL('../../../threads/stream/main.js', import.meta.url), {
      workerData: this.#data,
      name: 'stream',
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: 1 },
    });
    // An exit waits for the thread, so it must be woken.
    process.on('exit', this.#onExit);
    // However it ends, the share counts as ended.
    this.#worker.on('error', () => {}).on('exit', this.#onExit);
    this.#worker.on('exit', () => [changeFd, wakeFd].forEach(closeWakeFd));
  }

  async firstPicture(signal: AbortSignal): Promise<void> {
    const [fault] = (await once(this.#worker, 'message', { signal }).catch((error: Error) => {
      signal.throwIfAborted();
      throw threadFault(`The stream thread died (${error.message})`);
    })) as [string | undefined];
    if (fault) throw new KrutError(fault);
    this.#worker.unref();
  }

  get isEnded(): boolean {
    return this.#picture.isEnded;
  }

  get layout(): Layout {
    return this.#picture.locked(() => this.#picture.layout);
  }

  /** A descriptor of the reader's own, since the share may be closed while it still waits. Not after `isEnded`. */
  openChangeFd(): number {
    return duplicateFd(this.#data.changeFd);
  }

  /** It waits for the thread, which must not be ended by the process's exit in the middle of a call to PipeWire. */
  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    process.off('exit', this.#onExit);
    this.#picture.end();
    [this.#data.changeFd, this.#data.wakeFd].forEach(signalWakeFd);
    Atomics.wait(this.#data.closed, 0, 0, CLOSE_MS);
  }
}
