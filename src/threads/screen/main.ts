/* The screen thread. */
import { SCREEN_BACKENDS } from '../../devices/screen/backends.js';
import { sourceSettings, type ScreenSource } from '../../devices/screen/screen.js';
import { SYSTEM_LIBRARIES } from '../../devices/system/native/turbojpeg.js';
import { createLiveEncoder, runEncodeJob } from '../../formats/codecs/live-encoders.js';
import { EncodePool } from '../../pipeline/shared/workers/encode-pool.js';
import { runThread, withDevice, type ThreadContext } from '../../pipeline/shared/workers/thread-context.js';
import type { ScreenPlan } from '../../pipeline/shared/workers/thread-plans.js';
import { Grabber } from './grabber.js';

async function grab(thread: ThreadContext<ScreenPlan>, source: ScreenSource): Promise<void> {
  const pool = new EncodePool(
    (job) => runEncodeJob(job, SYSTEM_LIBRARIES),
    () => 1000 / thread.shared.settings.fps,
  );
  try {
    const encoder = await createLiveEncoder(thread.plan.encoder, pool, SYSTEM_LIBRARIES);
    await new Grabber(thread, source, encoder).run();
  } finally {
    await pool.close();
  }
}

void runThread<ScreenPlan>((thread) => {
  const { backend, area, window, slotRate } = thread.plan;
  const request = {
    area,
    window,
    handle: thread.handle,
    maxFps: slotRate,
    settings: sourceSettings(thread.shared.settings),
  };
  return withDevice(SCREEN_BACKENDS[backend].openScreen(request, thread.isWaitOver), (source) =>
    grab(thread, source),
  );
});
