import { silenceByte } from '../../formats/codecs/pcm.js';
import type { ThreadContext } from '../thread-context.js';
import { frameOf } from '../video/frame-records.js';
import { writeError } from './file-errors.js';
import type { Target } from './names.js';
import { PartSeries } from './part-series.js';
import { soundBytesOfSlot } from './rollover.js';
import { SoundReader } from './sound-reader.js';
import { SpaceWatch } from './space-watch.js';

/** What a killed process can lose, beyond the sound's latency. Each checkpoint is two small writes. */
const CHECKPOINT_MS = 250;
/** What a power cut can lose. Each sync makes the disk work. */
const SYNC_MS = 1000;

/** The writer thread's work: each slot's frame and then its sound, until the video ring is drained. */
export async function writeRecording(thread: ThreadContext, target: Target): Promise<void> {
  const { plan } = thread;
  const { clock, timeline, counters, videoRing, audioRing } = thread.board;
  const parts = new PartSeries(thread, target);
  const sound = new SoundReader(audioRing, silenceByte(plan.settings.sampleBits));
  const space = new SpaceWatch(plan.settings.maxFileSize);
  let hasFailed = false;
  let checkpointMs = clock.now();
  let syncMs = checkpointMs;

  const isCheckpointDue = (): boolean => clock.now() - checkpointMs >= CHECKPOINT_MS;
  const checkpoint = async (): Promise<void> => {
    const now = (checkpointMs = clock.now());
    const sync = now - syncMs >= SYNC_MS - CHECKPOINT_MS;
    if (sync) syncMs = now;
    parts.current.checkpoint(sync);
    parts.publishProgress();
    if (!timeline.ended) {
      const { warning, stop } = space.check(now, counters.totalBytes, {
        ...parts.current.info,
        indexBytes: parts.current.indexBytes,
      });
      thread.warn('space', warning);
      if (stop) thread.fail(stop);
    }
    await thread.breathe();
  };

  try {
    for (let slot = 0; !videoRing.drained;) {
      // A backlog goes out first, so that the checkpoint covers it, unless it never ends.
      const isBehind = videoRing.peek() !== undefined && clock.now() - checkpointMs < 2 * CHECKPOINT_MS;
      if (!isBehind && isCheckpointDue()) await checkpoint();
      const record = videoRing.peek(parts.current.isSaved ? SYNC_MS : CHECKPOINT_MS);
      if (!record) continue;
      const frame = frameOf(record);
      if (frame.newPart) parts.next();
      parts.current.writeFrame(frame);
      videoRing.release();
      if (!plan.audio) continue;
      const size = soundBytesOfSlot(plan, slot++);
      let bytes;
      while (!(bytes = sound.read(size, CHECKPOINT_MS))) await checkpoint();
      parts.current.writeSound(bytes);
    }
  } catch (error) {
    thread.fail(writeError(error, parts.current.path));
    hasFailed = true;
    videoRing.close();
  }
  await parts.close(hasFailed);
}
