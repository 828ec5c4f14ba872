import type { Settings } from '../../../config/settings.js';
import { planKey } from '../plan/plan-slices.js';
import {
  makePlan,
  withDefaultCodec,
  withoutSound,
  type CapturePlan,
  type PlanOptions,
} from '../plan/plan.js';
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
  /** The last plan whose preferred codec did not start, which is not tried again. */
  #refused: { key: string; cause: unknown } | undefined;
  readonly screens = new ScreenAccessCache({
    waiting: (text) => this.listener.waiting(text),
    warning: (text) => this.listener.warning(text),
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
    let plan: CapturePlan;
    try {
      plan = await makePlan(
        settings,
        this.options,
        // A share that is kept may serve a faster recording later.
        (slotRate) => this.screens.open(settings, signal, this.options.keepsShare ? undefined : slotRate),
        this.current?.plan,
      );
      if (plan.codecOrigin === 'preferred' && planKey(plan) === this.#refused?.key)
        plan = withDefaultCodec(plan, this.#refused.cause);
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
      if (capture.failure?.thread === 'screen' && plan.codecOrigin === 'preferred')
        return this.#launchWithDefaultCodec(plan, error);
      const isSoundOptional = plan.hasVideo && plan.settings.audio !== this.options.requiredAudio;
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

  /** Only starting an encoder shows whether it has the WebAssembly, the memory and the picture size that it needs. */
  async #launchWithDefaultCodec(plan: CapturePlan, cause: unknown): Promise<CaptureSession> {
    const capture = await this.#launch(withDefaultCodec(plan, cause));
    this.#refused = { key: planKey(plan), cause };
    return capture;
  }
}
