import type { Desktop } from '../../devices/screen/screen.js';
import type { ThreadContext } from '../../pipeline/shared/workers/thread-context.js';
import type { ScreenPlan } from '../../pipeline/shared/workers/thread-plans.js';
import { intersect, sameRect, type Rect } from '../../screen-data/geometry.js';

/** Programs take a moment to lay out their windows again for the old monitors. */
const SETTLE_MS = 1000;

/** Whether every monitor that showed the area or a mask is still where it was, at the same size. */
export function keepsMonitors(planned: Desktop, current: Desktop, places: readonly Rect[]): boolean {
  return planned.monitors
    .filter((monitor) => places.some((place) => intersect(place, monitor)))
    .every((monitor) =>
      current.monitors.some((each) => each.name === monitor.name && sameRect(each, monitor)),
    );
}

/**
 * A change of a monitor's size, scale or rotation moves things out from under the masks. The whole picture is then
 * black, until the monitors are as they were.
 */
export class MaskGuard {
  /** Infinity while the masks do not fit. */
  #blackUntilMs = -Infinity;
  isBlack = false;

  constructor(private readonly thread: ThreadContext<ScreenPlan>) {}

  /** Call after each grab, and before its pixels are used. Returns whether `isBlack` has changed. */
  update(doMasksFit: boolean): boolean {
    // A busy compositor answers late, so the time is read after its answer, and counts from its first yes.
    const nowMs = this.thread.shared.clock.now();
    this.#blackUntilMs = doMasksFit ? Math.min(this.#blackUntilMs, nowMs + SETTLE_MS) : Infinity;
    const wasBlack = this.isBlack;
    this.isBlack = nowMs < this.#blackUntilMs;
    this.thread.warn(
      'masks',
      this.isBlack
        ? "The screen's size, scale or rotation changed, so the masks no longer fit. The picture is black until that is changed back."
        : undefined,
    );
    return this.isBlack !== wasBlack;
  }
}
