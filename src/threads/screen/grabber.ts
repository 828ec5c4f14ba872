import type { ScreenSource } from '../../devices/screen/screen.js';
import type { LiveEncoder } from '../../formats/codecs/codec.js';
import { KrutError } from '../../messages/errors.js';
import { RolloverPolicy } from '../../pipeline/files/rollover.js';
import type { Capture } from '../../pipeline/picture/fitted-picture.js';
import { FrameSender } from '../../pipeline/shared/rings/frame-records.js';
import type { SharedState } from '../../pipeline/shared/state/shared-state.js';
import type { WakeSignal } from '../../pipeline/shared/state/wake-signal.js';
import type { ThreadContext } from '../../pipeline/shared/workers/thread-context.js';
import type { ScreenPlan } from '../../pipeline/shared/workers/thread-plans.js';
import {
  missedBefore,
  slotOfCapture,
  slotOfLastPicture,
  slotsAtEnd,
  START,
  stepLoop,
  wakeTimeMs,
  type LoopEvent,
  type Timing,
} from './capture-loop.js';
import { Compositor, PREVIEW_EVERY_MS } from './compositor.js';
import { DropCounter } from './drop-counter.js';
import { FrameStream } from './frame-stream.js';
import { RequestHandler } from './request-handler.js';

const canWaitForChange = (source: ScreenSource, wake: WakeSignal): boolean =>
  source.changeWatch !== undefined && wake.wakeFd !== undefined;

/**
 * Sleeps until the screen or the pointer changes, or the wake signal's count is no longer `seenCount`. `hasChanges`
 * is asked last thing before the sleep.
 */
function waitForChange(
  source: ScreenSource,
  wake: WakeSignal,
  seenCount: number,
  timeoutMs: number,
  hasChanges: () => boolean,
): void {
  wake.waitOnDevice(seenCount, () => hasChanges() || source.changeWatch!.wait(timeoutMs, wake.wakeFd!));
}

/** `--skip-idle`: pauses the timeline once nothing has moved or been heard for long enough. A change or a sound resumes it. */
class IdleSkipper {
  #activeMs = 0;
  #spans = 0;

  constructor(
    private readonly shared: SharedState,
    private readonly idleMs: number,
  ) {}

  noteChange(): void {
    const { clock, timeline, counters } = this.shared;
    counters.lastActivityMs = this.#activeMs = clock.now();
    timeline.endSkip(this.#activeMs);
  }

  /** Returns how long it can wait before it must be called again. */
  skipIfIdle(): number {
    const { clock, timeline, counters } = this.shared;
    const now = clock.now();
    // A start or a resume counts as something happening.
    for (let span; (span = timeline.span(this.#spans)); this.#spans++)
      this.#activeMs = Math.max(this.#activeMs, span.startMs);
    const untilSkipMs = Math.max(this.#activeMs, counters.lastAudibleMs) + this.idleMs - now;
    if (untilSkipMs <= 0) timeline.skip();
    return untilSkipMs > 0 ? untilSkipMs : Infinity;
  }
}

/** The screen thread's loop: captures the screen when `stepLoop` says so, and sends one frame per slot. */
export class Grabber {
  readonly #compositor: Compositor;
  readonly #frames: FrameStream;
  readonly #sender: FrameSender;
  readonly #drops: DropCounter;
  readonly #skipper: IdleSkipper | undefined;
  readonly #requests: RequestHandler;
  #loop = START;
  /** The wake signal's count at the last capture. When it differs, a setting may have changed the picture. */
  #capturedCount = 0;

  constructor(
    private readonly thread: ThreadContext<ScreenPlan>,
    private readonly source: ScreenSource,
    private readonly encoder: LiveEncoder,
  ) {
    const { realEvery, keyframeEvery, rollover, skipIdleMs } = thread.plan;
    const { settings } = thread.shared;
    this.#compositor = new Compositor(thread, source, encoder);
    this.#sender = new FrameSender(thread.shared, thread.plan.isPipe);
    this.#frames = new FrameStream({
      encoder,
      rules: { realEvery, keyframeEvery, rollover: new RolloverPolicy(rollover) },
      quality: () => settings.quality,
      emit: (frame) => this.#sender.send(frame),
      markBytes: () => thread.shared.controls.markBytes - thread.shared.counters.finishedMarkBytes,
    });
    this.#drops = new DropCounter(thread);
    this.#skipper = skipIdleMs === undefined ? undefined : new IdleSkipper(thread.shared, skipIdleMs);
    this.#requests = new RequestHandler(thread, source, this.#compositor);
  }

  async run(): Promise<void> {
    const { thread, source } = this;
    const { timeline, screenWake, videoRing } = thread.shared;
    try {
      this.#requests.handle();
      this.#apply(this.#compositor.capture());
      await this.#frames.warmUp();
      thread.ready({ method: source.method, encoder: this.encoder.description });
      for (let seen = screenWake.count; !timeline.ended; seen = screenWake.count) {
        await (timeline.running ? this.#whileRecording(seen) : this.#whileStopped(seen));
        if (source.lost) thread.sourceLost(source.lost);
        else this.#requests.handle();
        await thread.yieldToEventLoop();
      }
      await this.#takeLastPicture();
    } catch (error) {
      thread.fail(error);
    }
    try {
      if (timeline.started) await this.#frames.repeatUntil(slotsAtEnd(this.#timing));
    } finally {
      this.#frames.finish();
      videoRing.close();
    }
  }

  get #timing(): Timing {
    const { timeline, settings } = this.thread.shared;
    const { elapsedMs, limitMs } = timeline;
    return {
      elapsedMs,
      limitMs,
      slotRate: this.thread.plan.slotRate,
      fps: settings.fps,
      filledSlots: this.#frames.slots,
    };
  }

  /** One turn before the start, in a pause, or while an idle stretch is left out. */
  async #whileStopped(seen: number): Promise<void> {
    const { timeline, settings, screenWake } = this.thread.shared;
    const sinceMs = performance.now();
    await this.#step({ type: 'paused' });
    this.#sender.flush();
    if (timeline.skipping) {
      if (this.#compositor.mayHaveChanged()) this.#apply(this.#compositor.capture());
      if (timeline.skipping) screenWake.wait(seen, 1000 / settings.fps);
      return;
    }
    if (timeline.started) this.#compositor.discardInput();
    else this.#apply(this.#compositor.capture());
    this.#compositor.refreshPreview();
    // Where a capture is costly, the preview slows down and leaves most of the time free.
    screenWake.wait(seen, Math.max(PREVIEW_EVERY_MS, 2 * (performance.now() - sinceMs)));
  }

  async #whileRecording(seen: number): Promise<void> {
    const { timeline, screenWake } = this.thread.shared;
    await this.#step({ type: 'woke', hasChanges: this.#hasChanges(seen) }, seen);
    this.#compositor.refreshPreview();

    const timing = this.#timing;
    const untilMs = Math.min(
      wakeTimeMs(this.#loop, timing, this.#frames.needsEncoding),
      this.#sender.flushIfDue(timing.elapsedMs),
    );
    const sleepMs = Math.min(
      this.#compositor.previewDueInMs,
      this.#compositor.clickFeed.dueInMs,
      this.#skipper?.skipIfIdle() ?? Infinity,
      untilMs - timeline.elapsedMs,
    );
    if (!timeline.running) return;
    if (this.#loop.mode === 'paced') screenWake.wait(seen, sleepMs);
    else waitForChange(this.source, screenWake, seen, sleepMs, () => this.#hasChanges(seen));
  }

  /** What was painted just before a stop is often what the recording is for. */
  async #takeLastPicture(): Promise<void> {
    const { timeline, controls, counters } = this.thread.shared;
    if (!timeline.started || timeline.isUserPaused || controls.discard || this.source.lost) return;
    const slot = slotOfLastPicture(this.#timing);
    // A paced source would wait for its next frame, which lies beyond a time limit.
    if (slot === undefined || (this.source.isPaced && timeline.elapsedMs >= timeline.limitMs - 1)) return;
    let capture;
    try {
      capture = this.#compositor.capture(true);
    } catch (error) {
      // The display may be ending together with us. The recording is whole without this picture.
      if (error instanceof KrutError) return;
      throw error;
    }
    const missedFrom = missedBefore(slot, this.#loop, this.#timing);
    await this.#frames.repeatUntil(slot);
    if (!this.#apply(capture) && !this.#frames.hasNewPicture) return;
    // A stall that lasts until the stop is followed by no other capture that would count it.
    if (missedFrom < slot) this.#drops.count(slot, missedFrom);
    await this.#frames.addPicture();
    counters.captured++;
  }

  async #step(event: LoopEvent, seen = this.#capturedCount): Promise<void> {
    const [loop, action] = stepLoop(this.#loop, event, this.#timing);
    this.#loop = loop;
    if (action?.type === 'capture') {
      this.#capturedCount = seen;
      await this.#step(await this.#capture(action.dueSlot));
    } else if (action) {
      const { untilSlot, unchangedSlot } = action;
      if (unchangedSlot !== undefined) this.#drops.count(unchangedSlot);
      const isRefining =
        unchangedSlot !== undefined && this.#frames.needsEncoding && this.#frames.slots < untilSlot;
      await this.#frames.repeatUntil(untilSlot - Number(isRefining));
      if (isRefining) await this.#frames.addPicture();
      await this.#step({ type: 'repeated' });
    }
  }

  #hasChanges(seen: number): boolean {
    return (
      !canWaitForChange(this.source, this.thread.shared.screenWake) ||
      seen !== this.#capturedCount ||
      this.#frames.hasNewPicture ||
      this.#compositor.mayHaveChanged()
    );
  }

  /** Returns whether the picture changed. */
  #apply(capture: Capture | undefined): boolean {
    const changes = capture && this.#compositor.apply(capture);
    if (!changes) return false;
    this.#frames.markChanged(changes);
    if (changes.hasActivity) this.#skipper?.noteChange();
    return true;
  }

  async #capture(dueSlot: number): Promise<LoopEvent> {
    const { timeline, counters } = this.thread.shared;
    const startedMs = timeline.elapsedMs;
    const capture = this.#compositor.capture();
    // A slow capture may have run into a pause. Such a source gives whole pictures, so none of it is missed later.
    if (this.source.isPaced && !timeline.running) return { type: 'paused' };
    const slot = slotOfCapture(dueSlot, startedMs, this.#timing);
    await this.#frames.repeatUntil(slot);
    const changed = this.#apply(capture);
    const isNewPicture = this.#frames.hasNewPicture;
    await (this.#frames.needsEncoding ? this.#frames.addPicture() : this.#frames.repeatUntil(slot + 1));
    counters.captured += Number(isNewPicture);
    // A missed capture of a screen that did not change lost nothing.
    this.#drops.count(slot, changed || this.source.isPaced ? dueSlot : slot);
    return {
      type: 'captured',
      dueSlot,
      slot,
      isNewPicture,
      hasChanges: this.#hasChanges(this.#capturedCount),
    };
  }
}
