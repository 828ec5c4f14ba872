/* The writer thread. */
import { runThread } from '../../pipeline/shared/workers/thread-context.js';
import type { WriterPlan } from '../../pipeline/shared/workers/thread-plans.js';
import { runReplayBuffer } from './replay-writer.js';
import { Writer } from './writer.js';

void runThread<WriterPlan>(async (thread) => {
  thread.ready();
  const target = await thread.target();
  if (!target) return;
  if (target.isPipe) await new (await import('./pipe-writer.js')).PipeWriter(thread, target.path).run();
  else if (thread.plan.replay) await runReplayBuffer(thread, target);
  else await new Writer(thread, target).run();
});
