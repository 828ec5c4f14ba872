import { clamp } from '../../config/geometry.js';
import type { ScreenSource } from '../../devices/screen.js';
import { toNumber } from '../../formats/rational.js';
import { CODECS } from '../encode/codecs.js';
import type { VideoEncoder } from '../encode/encoder.js';
import { EncodePool } from '../encode/pool.js';
import { RolloverPolicy } from '../output/rollover.js';
import type { ThreadContext } from '../thread-context.js';
import { Compositor, PREVIEW_EVERY_MS, type Look } from './compositor.js';
import { frameTag } from './frame-records.js';
import { nextDueSlot, picturesDue, slotAt, slotsIn } from './schedule.js';
import { frameTooLarge, Sequencer } from './sequencer.js';

/** At a low fps, slots are still handed to the writer this often, so that sound reaches the disk. */
const LONGEST_SLEEP_MS = 200;

/** The screen thread's work: looks at the screen on schedule, and sends one frame per slot to the writer. */
export class Grabber {
  readonly #thread: ThreadContext;
  readonly #compositor: Compositor;
  readonly #pool: EncodePool;
  readonly #encoder: VideoEncoder;
  readonly #rollover: RolloverPolicy;
  readonly #sequencer: Sequencer;
  /** The slot of the last look; undefined when the next should come at once. */
  #lookedSlot: number | undefined;

  constructor(thread: ThreadContext, source: ScreenSource) {
    const { plan, board } = thread;
    this.#thread = thread;
    this.#compositor = new Compositor(thread, source);
    this.#pool = new EncodePool(() => 1000 / board.controls.fps);
    this.#encoder = CODECS[plan.settings.codec].createEncoder(this.#compositor.picture, plan, this.#pool);
    this.#rollover = new RolloverPolicy(plan);
    this.#sequencer = new Sequencer({
      encode: (keyframe) => this.#encoder.encode(board.controls.quality, keyframe),
      repeat: () => this.#encoder.repeat,
      // With the ring full this blocks, and the looks that it misses are the dropped frames.
      emit: (frame) => board.videoRing.pushWaiting(frameTag(frame), frame.bytes),
      rollover: this.#rollover,
      realEvery: plan.settings.repeats === 'full' ? 1 : Math.max(1, Math.floor(toNumber(plan.video.rate))),
      keyframeEvery: Infinity,
    });
  }

  async run(method: string): Promise<void> {
    const { timeline, wake, videoRing } = this.#thread.board;
    try {
      await this.#warmUp();
      this.#thread.ready({ method, encoder: this.#encoder.description });
      for (let seen = wake.count; !timeline.ended; seen = wake.count) {
        const sleepMs = timeline.running ? await this.#record() : this.#rest();
        wake.wait(seen, sleepMs);
        await this.#thread.breathe();
      }
    } catch (error) {
      this.#thread.fail(error);
    }
    try {
      await this.#fillToEnd();
    } finally {
      this.#sequencer.finish();
      videoRing.close();
      await this.#pool.close();
    }
  }

  /** Encodes one frame before the clock starts: code is loaded, bands are cached, and a hopeless size limit shows. */
  async #warmUp(): Promise<void> {
    this.#apply(this.#compositor.look());
    const { bytes } = await this.#encoder.encode(this.#thread.board.controls.quality, true);
    if (!this.#rollover.fits([bytes.length])) throw frameTooLarge(bytes.length, this.#rollover, 'usage');
  }

  /** Returns how long to sleep. */
  #rest(): number {
    const { timeline, controls } = this.#thread.board;
    this.#lookedSlot = undefined;
    if (timeline.started) this.#compositor.lookAway();
    else this.#apply(this.#compositor.look());
    this.#compositor.refreshPreview();
    return controls.previewWidth > 0 ? PREVIEW_EVERY_MS : LONGEST_SLEEP_MS;
  }

  /** Returns whether the picture changed. */
  #apply(look: Look): boolean {
    const changedRows = this.#compositor.apply(look);
    if (changedRows) this.#encoder.markChanged(changedRows);
    return changedRows !== undefined;
  }

  /** Returns how long to sleep. */
  async #record(): Promise<number> {
    const { timeline } = this.#thread.board;
    const { slotRate } = this.#thread.plan;
    const slot = Math.min(slotAt(timeline.elapsedMs, slotRate), this.#slotLimit - 1);
    const due = this.#dueSlot;
    if (slot >= due) await this.#takePicture(due);
    else await this.#sequencer.repeatUntil(slot + 1);
    this.#compositor.refreshPreview();
    const wakeMs = Math.min((this.#dueSlot * 1000) / slotRate, timeline.limitMs);
    return Math.min(LONGEST_SLEEP_MS, wakeMs - timeline.elapsedMs);
  }

  get #slotLimit(): number {
    return slotsIn(this.#thread.board.timeline.limitMs, this.#thread.plan.slotRate);
  }

  get #dueSlot(): number {
    const { board, plan } = this.#thread;
    const due =
      this.#lookedSlot === undefined ? 0 : nextDueSlot(this.#lookedSlot, board.controls.fps, plan.slotRate);
    return Math.max(due, this.#sequencer.slots);
  }

  async #takePicture(dueSlot: number): Promise<void> {
    const { timeline, controls, counters } = this.#thread.board;
    const { slotRate } = this.#thread.plan;
    const beforeMs = timeline.elapsedMs;
    const look = this.#compositor.look();
    // The look may have found that the recorded window is gone, and then shows what was behind it.
    if (timeline.ended && this.#thread.plan.window) return;
    const isFirst = this.#sequencer.slots === 0;
    // A late picture goes in the slot in which it was taken, not the one in which it was due.
    const slot = isFirst
      ? 0
      : clamp(slotAt((beforeMs + timeline.elapsedMs) / 2, slotRate), dueSlot, this.#slotLimit - 1);
    await this.#sequencer.repeatUntil(slot);
    const changed = this.#apply(look);
    if (isFirst || changed || this.#encoder.isStale(controls.quality)) {
      await this.#sequencer.addPicture();
      counters.captured++;
    } else await this.#sequencer.repeatUntil(slot + 1);
    // A missed look at a screen that did not change lost nothing.
    if (changed)
      counters.dropped +=
        picturesDue(slot, controls.fps, slotRate) - picturesDue(dueSlot, controls.fps, slotRate);
    counters.looks++;
    this.#lookedSlot = slot;
  }

  async #fillToEnd(): Promise<void> {
    const { timeline } = this.#thread.board;
    if (!timeline.started) return;
    if (this.#sequencer.slots === 0) await this.#sequencer.addPicture();
    await this.#sequencer.repeatUntil(
      Math.min(this.#slotLimit, slotsIn(timeline.elapsedMs, this.#thread.plan.slotRate)),
    );
  }
}
