/* A worker's side of a capture session. */
import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { parentPort, type MessagePort } from 'node:worker_threads';
import type { WaitLimit } from '../../../devices/screen/screen.js';
import { toKrutError } from '../../../messages/errors.js';
import type { Target } from '../../files/names.js';
import { attachSharedState, type SharedState } from '../state/shared-state.js';
import { PeriodicGc } from './periodic-gc.js';
import type { MethodNames, Report, ThreadData } from './thread-messages.js';

/** Lower costs a still screen more. Higher delays timers and the garbage collector's tasks. */
const YIELD_EVERY_MS = 1000;
/** A window manager may grab the X server for seconds, so only a very long wait counts as a hang. */
const DEVICE_TIMEOUT_MS = 20_000;
const TIMEOUT_AFTER_STOP_MS = 1000;

export class ThreadContext<Slice> {
  readonly plan: Slice;
  readonly shared: SharedState;
  readonly handle: unknown;
  readonly #port: MessagePort;
  readonly #warnings = new Map<string, string | undefined>();
  readonly #gc = new PeriodicGc();
  #isReady = false;
  #yieldedMs = 0;

  constructor(port: MessagePort, { plan, memory, handle }: ThreadData<Slice>) {
    this.#port = port;
    this.plan = plan;
    this.handle = handle;
    this.shared = attachSharedState(memory);
  }

  readonly isWaitOver: WaitLimit = (waitedMs) =>
    waitedMs > (this.shared.timeline.ended ? TIMEOUT_AFTER_STOP_MS : DEVICE_TIMEOUT_MS);

  send(report: Report): void {
    this.#port.postMessage(report);
  }

  /** Reports that this thread is ready for the clock to start. Only the first call counts. */
  ready(methods?: MethodNames): void {
    if (!this.#isReady) this.send({ type: 'ready', methods });
    this.#isReady = true;
  }

  /** Sets the warning on a topic, or clears it. Only changes are sent. */
  warn(topic: string, text: string | undefined): void {
    if (this.#warnings.get(topic) === text) return;
    this.#warnings.set(topic, text);
    this.send({ type: 'warning', topic, text });
  }

  /** Reports the error and ends the recording. What is already captured still gets written. */
  fail(error: unknown): void {
    const { message, kind } = toKrutError(error);
    this.send({ type: 'failed', message, kind });
    this.#end();
  }

  /** Ends the recording for a reason that is not an error. */
  endBecause(reason: string): void {
    if (this.shared.timeline.started) this.warn('ended', reason);
    this.#end();
  }

  /** Ends the recording, or the standby, because access to the screen was lost. */
  sourceLost(reason: string): void {
    this.send({ type: 'lost', reason });
    this.#end();
  }

  /** The writer's second message: where to write, or undefined if nothing is to be recorded. */
  async target(): Promise<Target | undefined> {
    const [target] = (await once(this.#port, 'message')) as [Target | undefined];
    return target;
  }

  /** The loops block instead of awaiting. This lets callbacks and the garbage collector's tasks run now and then. */
  yieldToEventLoop(everyMs = YIELD_EVERY_MS): Promise<void> | undefined {
    const now = performance.now();
    if (now - this.#yieldedMs < everyMs) return undefined;
    this.#yieldedMs = now;
    this.#gc.collectIfGrown();
    return setImmediate();
  }

  #end(): void {
    this.shared.timeline.end();
    this.shared.wakeAll();
  }
}

/** Runs a thread's whole work, and reports how it ended. */
export async function runThread<Slice>(work: (thread: ThreadContext<Slice>) => Promise<void>): Promise<void> {
  if (!parentPort) throw new Error('This file runs only as a worker thread.');
  const [data] = (await once(parentPort, 'message')) as [ThreadData<Slice> | undefined];
  if (!data) return;
  const thread = new ThreadContext(parentPort, data);
  try {
    await work(thread);
  } catch (error) {
    thread.fail(error);
  }
  thread.send({ type: 'done' });
}

/** Closes the device however `work` ends. */
export async function withDevice<Device extends { close(): void | Promise<void> }>(
  device: Device,
  work: (device: Device) => Promise<void>,
): Promise<void> {
  try {
    await work(device);
  } finally {
    await device.close();
  }
}
