import { noPointer, unsupported } from '../../devices/screen/abilities.js';
import { sourceSettings, type ScreenSource } from '../../devices/screen/screen.js';
import type { ThreadContext } from '../../pipeline/shared/workers/thread-context.js';
import type { ScreenPlan } from '../../pipeline/shared/workers/thread-plans.js';
import type { Compositor } from './compositor.js';

/** Acts on what the main thread has changed in the shared state: live settings, and requests for a snapshot. */
export class RequestHandler {
  /** The main thread raises the wake signal after each change. */
  #handledCount: number | undefined;
  #stillsTaken = 0;

  constructor(
    private readonly thread: ThreadContext<ScreenPlan>,
    private readonly source: ScreenSource,
    private readonly compositor: Compositor,
  ) {}

  handle(): void {
    const { settings, controls, screenWake } = this.thread.shared;
    if (this.#handledCount === (this.#handledCount = screenWake.count)) return;
    this.source.configure?.(sourceSettings(settings));
    this.#warnOfUnsupported();
    if (this.#stillsTaken !== (this.#stillsTaken = controls.stillsWanted))
      this.thread.send({ type: 'still', ...this.compositor.still() });
  }

  #warnOfUnsupported(): void {
    const { settings } = this.thread.shared;
    const { abilities } = this.thread.plan;
    const faults = [
      ...Object.values(unsupported(settings, abilities)),
      settings.zoom > 1 &&
        !abilities.hasPointer &&
        `${noPointer(abilities.name)}, so zoom shows the middle of the area.`,
    ];
    this.thread.warn('unsupported', faults.filter(Boolean).join(' ') || undefined);
  }
}
