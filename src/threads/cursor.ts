import { SCREEN_BACKENDS } from '../devices/backends.js';
import { sampleCursor } from '../pipeline/cursor/cursor-sampler.js';
import { runThread, withDevice } from '../pipeline/thread-context.js';

await runThread((thread) =>
  withDevice(SCREEN_BACKENDS[thread.plan.backend].openPointer!(thread.giveUp), (pointer) =>
    sampleCursor(thread, pointer),
  ),
);
