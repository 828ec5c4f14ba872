import { MouseDevice } from '../../devices/screen/mouse-device.js';
import type { ThreadContext } from '../../pipeline/shared/workers/thread-context.js';
import type { ScreenPlan } from '../../pipeline/shared/workers/thread-plans.js';
import type { Point } from '../../screen-data/geometry.js';
import type { Click } from '../../screen-data/pixels.js';

/** Longer shows a click late. */
const POLL_MS = 30;

/** The clicks of a source that has no cursor thread. The mouse is opened only once they are to be shown. */
export class ClickFeed {
  #device: MouseDevice | undefined;

  constructor(private readonly thread: ThreadContext<ScreenPlan>) {}

  /** How long the screen thread may sleep. */
  get dueInMs(): number {
    return this.#isWanted ? POLL_MS : Infinity;
  }

  get isPending(): boolean {
    return this.#isWanted && (this.#device?.hasPresses ?? true);
  }

  take(position: Point | undefined): Click[] {
    if (this.#isWanted) this.#device ??= new MouseDevice();
    const buttons = this.#device?.takePresses() ?? [];
    return position ? buttons.map((button) => ({ ...position, button })) : [];
  }

  get #isWanted(): boolean {
    const { hasClicks, needsMouseDevice } = this.thread.plan.abilities;
    return hasClicks && needsMouseDevice && this.thread.shared.settings.showClicks;
  }
}
