import { sourceSettings, type ScreenSource } from '../../devices/screen/screen.js';
import { OVERLAYS } from '../../pipeline/picture/overlays/overlays.js';
import { composeStill } from '../../pipeline/picture/still.js';
import type { ThreadContext } from '../../pipeline/shared/workers/thread-context.js';
import type { ScreenPlan } from '../../pipeline/shared/workers/thread-plans.js';
import { noPointer } from '../../screen-data/source-abilities.js';

/** Acts on what the main thread has changed in the shared state: live settings, and requests for a snapshot. */
export class RequestHandler {
  /** The main thread raises the wake signal after each change. */
  #handledCount: number | undefined;
  #stillsTaken = 0;

  constructor(
    private readonly thread: ThreadContext<ScreenPlan>,
    private readonly source: ScreenSource,
  ) {}

  handle(): void {
    const { settings, controls, screenWake } = this.thread.shared;
    if (this.#handledCount === (this.#handledCount = screenWake.count)) return;
    this.source.configure?.(sourceSettings(settings));
    this.#warnOfUnsupported();
    if (this.#stillsTaken !== (this.#stillsTaken = controls.stillsWanted)) this.#sendStill();
  }

  #warnOfUnsupported(): void {
    const { settings } = this.thread.shared;
    const { abilities } = this.thread.plan;
    const faults = [
      settings.followMouse &&
        !abilities.hasPointer &&
        `${noPointer(abilities.name)}, so the area cannot follow it.`,
      settings.zoom > 1 &&
        !abilities.hasPointer &&
        `${noPointer(abilities.name)}, so zoom shows the middle of the area.`,
      ...OVERLAYS.map((overlay) => overlay.unsupported(settings, abilities)),
    ];
    this.thread.warn('unsupported', faults.filter(Boolean).join(' ') || undefined);
  }

  #sendStill(): void {
    const { thread, source } = this;
    const { settings, counters } = thread.shared;
    source.refresh?.();
    const area = { ...thread.plan.area, x: counters.areaX, y: counters.areaY };
    const picture = composeStill(source.grab([area]), area, thread.plan.mask, {
      settings,
      pointer: source.pointer,
    });
    thread.send({ type: 'still', area, picture });
  }
}
