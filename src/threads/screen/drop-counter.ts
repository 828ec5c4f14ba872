import { picturesDue } from '../../pipeline/shared/time/slots.js';
import type { ThreadContext } from '../../pipeline/shared/workers/thread-context.js';
import type { ScreenPlan } from '../../pipeline/shared/workers/thread-plans.js';

const WINDOW_MS = 2000;
/** More than this share of a window's pictures dropped means that the machine cannot keep up. */
const TOO_HEAVY_SHARE = 0.15;

/** Counts the pictures that were taken in time or not needed, and those that were dropped. */
export class DropCounter {
  #slot = 0;
  #window = { startMs: 0, due: 0, dropped: 0 };

  constructor(private readonly thread: ThreadContext<ScreenPlan>) {}

  /** The picture is up to date as of `slot`. Those that came due from `missedFrom` until then were lost. */
  count(slot: number, missedFrom = slot): void {
    const { shared, plan } = this.thread;
    const since = (earlier: number): number =>
      picturesDue(slot, shared.settings.fps, plan.slotRate) -
      picturesDue(earlier, shared.settings.fps, plan.slotRate);
    const [due, dropped] = [since(this.#slot), since(missedFrom)];
    const ms = (slot * 1000) / plan.slotRate;
    this.#slot = slot;
    shared.counters.dropped += dropped;
    shared.counters.onTime += due - dropped;
    shared.counters.onTimeAsOfMs = ms;

    const window = this.#window;
    window.due += due;
    window.dropped += dropped;
    if (ms - window.startMs < WINDOW_MS) return;
    this.#window = { startMs: ms, due: 0, dropped: 0 };
    this.thread.warn(
      'too-heavy',
      window.dropped > TOO_HEAVY_SHARE * window.due ? plan.overloadAdvice : undefined,
    );
  }
}
