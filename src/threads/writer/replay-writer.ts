import { silenceByte } from '../../formats/codecs/pcm.js';
import { writeError } from '../../pipeline/files/file-errors.js';
import { checkTarget, RESERVE_BYTES, type Target } from '../../pipeline/files/names.js';
import { frameOf } from '../../pipeline/shared/rings/frame-records.js';
import { takeMarks, type Mark } from '../../pipeline/shared/rings/mark-records.js';
import type { ThreadContext } from '../../pipeline/shared/workers/thread-context.js';
import type { WriterPlan } from '../../pipeline/shared/workers/thread-plans.js';
import { UNSENT_SLOTS } from './mark-queue.js';
import { PartSeries } from './part-series.js';
import { ReplayBuffer } from './replay-buffer.js';
import { SoundReader } from './sound-reader.js';
import { ringBytesOfSlot } from './sound-tracks.js';

const CAPACITY_BYTES = 500e6;
const POLL_MS = 100;

/** The writer thread's work with `--replay`: nothing reaches the disk until it is asked for, or the recording stops. */
export async function runReplayBuffer(thread: ThreadContext<WriterPlan>, target: Target): Promise<void> {
  const { plan } = thread;
  const { controls, timeline, videoRing, audioRing, markRing } = thread.shared;
  const buffer = new ReplayBuffer(
    plan.replay!.slots,
    Math.max(CAPACITY_BYTES, 2 * plan.replay!.maxFrameBytes),
  );
  const sound = new SoundReader(audioRing, silenceByte(plan.audio?.sampleBits));
  let hasSaved = false;
  let answered = 0;
  let slot = 0;
  let marks: Mark[] = [];

  /** Keeps those of the slots in the buffer, and of slots to come. */
  const receiveMarks = (): void => {
    marks = marks.concat(takeMarks(markRing)).filter((mark) => mark.slot >= slot - buffer.length);
  };

  /** Returns the file's path, or undefined if there is nothing to save. */
  const save = async (): Promise<string | undefined> => {
    const { slots } = buffer;
    if (slots.length === 0) return undefined;
    const parts = new PartSeries(thread, hasSaved ? { ...target, ifTaken: 'number' } : target);
    hasSaved = true;
    let hasFailed = false;
    try {
      for (const each of slots) {
        parts.writeFrame(each);
        if (plan.audio) parts.writeSound(each.sound);
      }
      receiveMarks();
      const due = marks.filter((mark) => mark.slot < slot + UNSENT_SLOTS);
      parts.writeMarks(due.map((mark) => ({ ...mark, slot: slots.length - Math.max(1, slot - mark.slot) })));
    } catch (error) {
      thread.fail(writeError(error, parts.current.path));
      hasFailed = true;
    }
    await parts.close(hasFailed);
    return parts.current.path;
  };

  const answerRequests = async (): Promise<void> => {
    answered = controls.savesWanted;
    thread.send({ type: 'replaySaved', count: answered, path: await save() });
  };

  checkTarget(target, RESERVE_BYTES);
  thread.send({ type: 'armed' });
  for (; !videoRing.drained; await thread.yieldToEventLoop()) {
    // The request names a slot, so that what was on the screen at the key press is in the file.
    // A running recording will soon have a first slot, and a paused one may not.
    const isWanted = controls.savesWanted > answered;
    if (isWanted && slot >= Math.max(controls.saveAtSlot, Number(timeline.running))) await answerRequests();
    if (!markRing.isEmpty) receiveMarks();
    const record = videoRing.peek(POLL_MS);
    // The sound of a slot that a pause cut short comes only after the pause, so the wait for it must not block a save.
    const bytes = record && sound.read(ringBytesOfSlot(plan, slot), POLL_MS);
    if (!bytes) continue;
    buffer.add(frameOf(record), bytes);
    videoRing.release();
    slot++;
    if (buffer.hasOverflowed)
      thread.warn(
        'replay',
        `The replay is limited to ${CAPACITY_BYTES / 1e6} MB, which is less than asked for. --codec h264 holds far more.`,
      );
  }
  if (!controls.discard) await answerRequests();
}
