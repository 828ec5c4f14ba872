/* The cursor thread. */
import { SCREEN_BACKENDS } from '../../devices/screen/backends.js';
import { runThread, withDevice } from '../../pipeline/shared/workers/thread-context.js';
import type { CursorPlan } from '../../pipeline/shared/workers/thread-plans.js';
import { sampleCursor } from './cursor-sampler.js';

void runThread<CursorPlan>((thread) =>
  withDevice(SCREEN_BACKENDS[thread.plan.backend].openPointer!(thread.isWaitOver), (pointer) =>
    sampleCursor(thread, pointer),
  ),
);
