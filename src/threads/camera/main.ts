/* The camera thread. It reads from ffmpeg, which needs the event loop that the screen thread blocks. */
import { parentPort } from 'node:worker_threads';
import { runThread } from '../../pipeline/shared/workers/thread-context.js';
import type { CameraPlan } from '../../pipeline/shared/workers/thread-plans.js';
import { showCamera } from './camera-loop.js';
import { Sleeper } from './sleeper.js';

void runThread<CameraPlan>(async (thread) => {
  const sleeper = new Sleeper();
  // A message only says that the settings or the timeline have changed.
  parentPort!.on('message', sleeper.wake);
  try {
    await showCamera(thread, sleeper);
  } finally {
    parentPort!.off('message', sleeper.wake);
  }
});
