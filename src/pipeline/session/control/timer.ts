import { setTimeout } from 'node:timers/promises';
import type { Settings } from '../../../config/settings.js';
import type { RecorderCore } from '../recorder-core.js';

/** Waits check the wall clock this often, so that they end on time after a suspend or a clock change. */
const CHECK_EVERY_MS = 200;
/** Devices open this long before a timed start, and stay closed through a longer wait. */
const LEAD_MS = 3000;

export const START_CANCELLED = 'The start was cancelled, so nothing was recorded.';

/** The first moment after `afterMs` at which the local clock shows this time, in seconds after midnight. */
export function nextClockTime(seconds: number, afterMs: number): number {
  const after = new Date(afterMs);
  const onDay = (offset: number): number =>
    new Date(after.getFullYear(), after.getMonth(), after.getDate() + offset, 0, 0, seconds).getTime();
  return onDay(0) > afterMs ? onDay(0) : onDay(1);
}

export const startTime = ({ delay, startAt }: Pick<Settings, 'delay' | 'startAt'>, nowMs: number): number =>
  startAt === undefined ? nowMs + (delay ?? 0) : nextClockTime(startAt, nowMs);

/** Resolves with true at the wall time, or with false as soon as `signal` aborts. */
export async function waitUntil(wallMs: number, signal: AbortSignal): Promise<boolean> {
  while (!signal.aborted && Date.now() < wallMs) {
    await setTimeout(Math.min(CHECK_EVERY_MS, wallMs - Date.now()), undefined, { signal }).catch(() => {});
  }
  return !signal.aborted;
}

/** Starts a recorder after `--delay` or at `--start-at`, and stops it at `--stop-at`. */
export class Timer {
  /** The wall time of the start, while it is awaited. */
  startsAtMs: number | undefined;
  /** The wall time of the stop, from the start of the wait until the recording ends. */
  stopsAtMs: number | undefined;
  #waiting: AbortController | undefined;

  /** `keepsDevices` leaves the meters running through a long wait. */
  constructor(
    private readonly recorder: RecorderCore,
    private readonly keepsDevices: boolean,
  ) {}

  /** Resolves with true once recording, or with false if cancelled first. The callbacks come around any wait. */
  async start(
    onWait: (startsAtMs: number) => void = () => {},
    afterWait?: () => Promise<void>,
  ): Promise<boolean> {
    const { recorder } = this;
    const { signal } = (this.#waiting = new AbortController());
    const now = Date.now();
    const startsAtMs = startTime(recorder.settings, now);
    const isTimed = startsAtMs > now;
    const { stopAt } = recorder.settings;
    this.stopsAtMs = stopAt === undefined ? undefined : nextClockTime(stopAt, startsAtMs);
    try {
      if (isTimed) {
        if (await this.#wait(startsAtMs, signal, onWait)) await afterWait?.();
        if (signal.aborted) return false;
      }
      this.#waiting = undefined;
      await recorder.start({ byTimer: isTimed });
    } finally {
      this.startsAtMs = undefined;
      if (isTimed) recorder.emit('due', false);
    }
    if (this.stopsAtMs !== undefined) void this.#stopAt(this.stopsAtMs);
    return true;
  }

  /** Gives up a start that is still awaited. Returns whether there was one. */
  cancel(): boolean {
    const wasWaiting = this.startsAtMs !== undefined;
    this.#waiting?.abort();
    this.startsAtMs = undefined;
    return wasWaiting;
  }

  async #wait(
    startsAtMs: number,
    signal: AbortSignal,
    onWait: (startsAtMs: number) => void,
  ): Promise<boolean> {
    const { recorder } = this;
    this.startsAtMs = startsAtMs;
    // Fail now rather than at the start time, while the user is there to read the error.
    await recorder.checkStart();
    if (!signal.aborted) onWait(startsAtMs);
    if (!this.keepsDevices && startsAtMs - Date.now() > 2 * LEAD_MS) {
      await recorder.close();
      if (await waitUntil(startsAtMs - LEAD_MS, signal)) await recorder.standBy();
    }
    if (await waitUntil(startsAtMs - LEAD_MS, signal)) recorder.emit('due', true);
    return waitUntil(startsAtMs, signal);
  }

  async #stopAt(wallMs: number): Promise<void> {
    const finished = new AbortController();
    this.recorder.once('finished', () => finished.abort());
    if (await waitUntil(wallMs, finished.signal)) await this.recorder.stop();
    this.stopsAtMs = undefined;
  }
}
