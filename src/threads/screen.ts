import { SCREEN_BACKENDS } from '../devices/backends.js';
import { runThread, withDevice } from '../pipeline/thread-context.js';
import { Grabber } from '../pipeline/video/grabber.js';

await runThread((thread) =>
  withDevice(SCREEN_BACKENDS[thread.plan.backend].openScreen(thread.plan.area, thread.giveUp), (source) =>
    new Grabber(thread, source).run(),
  ),
);
