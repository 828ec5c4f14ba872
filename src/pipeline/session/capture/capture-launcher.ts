import type { Settings } from '../../../config/settings.js';
import { MIN_OPEN_FILES, processLimit } from '../../../devices/system/processes/process-limit.js';
import { KrutError } from '../../../messages/errors.js';
import { planKey } from '../plan/plan-slices.js';
import { makePlan, isFlag, withoutSound, type CapturePlan, type PlanOptions } from '../plan/plan.js';
import { CaptureSession, type CaptureListener } from './capture-session.js';
import { ScreenAccessCache } from './screen-access-cache.js';

interface LauncherListener extends CaptureListener {
  /** A prompt while the screen waits for the user's consent, and undefined once that is over. */
  waiting(text: string | undefined): void;
  /** The current capture session has ended. */
  closed(capture: CaptureSession): void;
}

/** Builds a plan from the settings, and owns the capture session that runs it. */
export class CaptureLauncher {
  current: CaptureSession | undefined;
  readonly screens = new ScreenAccessCache({
    waiting: (text) => this.listener.waiting(text),
    lost: (reason) => this.current?.sourceLost(reason),
    activeCapture: () => this.withVideo,
  });

  constructor(
    private readonly options: PlanOptions,
    private readonly listener: LauncherListener,
  ) {}

  /** The current session, unless it records sound alone. */
  get withVideo(): CaptureSession | undefined {
    return this.current?.plan.hasVideo ? this.current : undefined;
  }

  /** Returns the standby session, or a new one if that no longer matches the settings or the desktop. */
  async open(settings: Settings, signal: AbortSignal): Promise<CaptureSession> {
    const openFiles = processLimit('open files');
    if (openFiles < MIN_OPEN_FILES)
      throw new KrutError(
        `The limit on open files is ${openFiles}, and recording needs ${MIN_OPEN_FILES}. Raise it, as with "ulimit -n 1024".`,
      );
    let plan: CapturePlan;
    try {
      plan = await makePlan(
        settings,
        this.options,
        // A share that is kept may serve a faster recording later.
        (slotRate) => this.screens.open(settings, signal, this.options.keepsShare ? undefined : slotRate),
        this.current?.plan,
      );
    } catch (error) {
      await this.current?.end();
      throw error;
    }
    if (this.current && !this.current.failure && planKey(plan) === planKey(this.current.plan)) {
      this.current.moveTo(plan.area);
      return this.current;
    }
    await this.current?.end();
    return (this.current = await this.#launch(plan));
  }

  async close(): Promise<void> {
    await this.current?.end();
    this.screens.close();
  }

  /** The desktop shows a sharing indicator while a portal session is open, so one is kept only with `keepsShare`. */
  releaseScreen(): void {
    if (!this.options.keepsShare || !this.screens.isShared) this.screens.close();
  }

  async #launch(plan: CapturePlan): Promise<CaptureSession> {
    const handle = plan.hasVideo ? await this.screens.access?.handle?.(plan.settings.mask) : undefined;
    const capture = new CaptureSession(plan, handle, this.listener);
    try {
      await capture.ready();
    } catch (error) {
      const isSoundOptional = plan.hasVideo && !isFlag('audio', plan.settings, this.options.flags);
      if (capture.failure?.thread !== 'audio' || !isSoundOptional) throw error;
      return this.#launch(withoutSound(plan, error));
    }
    void capture.closed.then(() => {
      if (this.current !== capture) return;
      if (capture.lost) this.screens.sourceLost(capture.lost);
      this.current = undefined;
      this.listener.closed(capture);
    });
    return capture;
  }
}
