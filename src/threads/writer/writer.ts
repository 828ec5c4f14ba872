import { silenceByte } from '../../formats/codecs/pcm.js';
import { CONTAINERS } from '../../formats/containers.js';
import { plural } from '../../messages/text.js';
import { writeError } from '../../pipeline/files/file-errors.js';
import type { Target } from '../../pipeline/files/names.js';
import { emptyPart, RolloverPolicy } from '../../pipeline/files/rollover.js';
import { frameOf } from '../../pipeline/shared/rings/frame-records.js';
import { takeMarks } from '../../pipeline/shared/rings/mark-records.js';
import { slotsIn } from '../../pipeline/shared/time/slots.js';
import type { ThreadContext } from '../../pipeline/shared/workers/thread-context.js';
import type { WriterPlan } from '../../pipeline/shared/workers/thread-plans.js';
import { CHECKPOINT_MS, CheckpointSchedule } from './checkpoint-schedule.js';
import { DiskSpaceMonitor } from './disk-space-monitor.js';
import { MarkQueue } from './mark-queue.js';
import { PartSeries } from './part-series.js';
import { SoundReader } from './sound-reader.js';
import { ringBytesOfSlot } from './sound-tracks.js';

/** What a power cut can lose. Each sync makes the disk work. */
const SYNC_MS = 1000;

/** The writer thread's work: each slot's frame and then its sound, until the rings are drained. */
export class Writer {
  readonly #parts: PartSeries;
  readonly #sound: SoundReader;
  readonly #space: DiskSpaceMonitor;
  readonly #marks: MarkQueue;
  readonly #checkpoints: CheckpointSchedule;
  #syncMs: number;

  constructor(
    private readonly thread: ThreadContext<WriterPlan>,
    target: Target,
  ) {
    const { audio, maxFileSize, rollover, slotRate } = thread.plan;
    this.#parts = new PartSeries(thread, target);
    this.#sound = new SoundReader(thread.shared.audioRing, silenceByte(audio?.sampleBits));
    this.#space = new DiskSpaceMonitor(maxFileSize);
    this.#marks = new MarkQueue(new RolloverPolicy(rollover));
    this.#syncMs = thread.shared.clock.now();
    this.#checkpoints = new CheckpointSchedule(slotRate, this.#syncMs);
  }

  async run(): Promise<void> {
    let hasFailed = false;
    try {
      await (CONTAINERS[this.thread.plan.container].hasVideo ? this.#writeMovie() : this.#writeSoundAlone());
    } catch (error) {
      this.thread.fail(writeError(error, this.#parts.current.path));
      hasFailed = true;
      this.thread.shared.videoRing.close();
    }
    await this.#parts.close(hasFailed);
  }

  async #writeMovie(): Promise<void> {
    const { plan, shared } = this.thread;
    const { clock, videoRing } = shared;
    for (let slot = 0; !videoRing.drained;) {
      if (this.#checkpoints.isDue(clock.now(), !videoRing.isEmpty)) await this.#checkpoint();
      this.#receiveMarks();
      const isSaved = this.#parts.current.isSaved && this.#marks.length === 0;
      const record = videoRing.peek(isSaved ? SYNC_MS : this.#checkpoints.waitMs(clock.now()));
      if (!record) continue;
      const frame = frameOf(record);
      if (frame.newPart) this.#nextPart();
      this.#parts.writeFrame(frame);
      this.#marks.countSlot(frame.bytes.length);
      videoRing.release();
      if (plan.audio) this.#parts.writeSound(this.#readSound(slot) ?? (await this.#awaitSound(slot)));
      this.#checkpoints.countSlot();
      slot++;
    }
    this.#writeLastMarks();
  }

  #nextPart(): void {
    this.#receiveMarks();
    this.#parts.writeMarks(this.#marks.takeWritten());
    this.#parts.next();
    this.#marks.startPart();
    this.thread.shared.counters.finishedMarkBytes = this.#marks.finishedBytes;
  }

  #receiveMarks(): void {
    for (const mark of takeMarks(this.thread.shared.markRing)) this.#marks.add(mark);
  }

  #writeDueMarks(): void {
    this.#receiveMarks();
    this.#parts.writeMarks(this.#marks.takeWritten());
    if (this.thread.shared.videoRing.isEmpty) this.#parts.writeMarks(this.#marks.takeEarly());
  }

  #writeLastMarks(): void {
    this.#receiveMarks();
    this.#parts.writeMarks(this.#marks.takeRest());
    if (this.#marks.length > 0 && this.#parts.current.frames > 0)
      this.thread.warn(
        'marks',
        `The last file is full, so it lacks the last ${plural(this.#marks.length, 'mark')}. A higher --max-file-size would leave room.`,
      );
  }

  /** With no screen thread, the writer counts the slots and decides the rollover itself. */
  async #writeSoundAlone(): Promise<void> {
    const { plan, shared } = this.thread;
    const rollover = new RolloverPolicy(plan.rollover);
    let part = emptyPart(0);
    for (let slot = 0; ; slot++) {
      if (this.#checkpoints.isDue(shared.clock.now(), false)) await this.#checkpoint();
      const bytes = this.#readSound(slot) ?? (await this.#awaitSound(slot));
      const { timeline } = shared;
      if (timeline.ended && (!timeline.started || slot >= slotsIn(timeline.elapsedMs, plan.slotRate))) return;
      if (!rollover.fits(part, 0)) {
        part = emptyPart(slot);
        this.#parts.next();
      }
      part = rollover.add(part, 0);
      this.#parts.writeSound(bytes);
      this.#checkpoints.countSlot();
    }
  }

  #readSound(slot: number): Uint8Array | undefined {
    return this.#sound.read(ringBytesOfSlot(this.thread.plan, slot), CHECKPOINT_MS);
  }

  async #awaitSound(slot: number): Promise<Uint8Array> {
    for (;;) {
      await this.#checkpoint();
      const bytes = this.#readSound(slot);
      if (bytes) return bytes;
    }
  }

  async #checkpoint(): Promise<void> {
    const { thread } = this;
    const { clock, timeline, counters } = thread.shared;
    const now = clock.now();
    this.#checkpoints.countCheckpoint(now);
    const sync = now - this.#syncMs >= SYNC_MS - CHECKPOINT_MS;
    if (sync) this.#syncMs = now;
    this.#writeDueMarks();
    this.#parts.checkpoint(sync);
    if (!timeline.ended) {
      const { info, indexBytes } = this.#parts.current;
      const { warning, stop } = this.#space.check(now, counters.totalBytes, info, indexBytes);
      thread.warn('space', warning);
      if (stop) thread.fail(stop);
    }
    // The end of a sync comes as a callback, and the next cannot start before it.
    await thread.yieldToEventLoop(CHECKPOINT_MS / 2);
  }
}
