/* The audio thread. */
import { openSound } from '../../devices/sound/sound-systems.js';
import { isMicrophone } from '../../devices/sound/source-choice.js';
import { toKrutError } from '../../messages/errors.js';
import { runThread, withDevice, type ThreadContext } from '../../pipeline/shared/workers/thread-context.js';
import type { AudioPlan } from '../../pipeline/shared/workers/thread-plans.js';
import { inputFormat } from './input-format.js';
import { loadRnnoise, type CleanWindow } from './rnnoise.js';
import { sampleSound } from './sampler.js';

/** Noisy sound is better than none, so a failure is only a warning. */
async function rnnoiseIfNeeded(thread: ThreadContext<AudioPlan>): Promise<CleanWindow | undefined> {
  const { denoises, system } = thread.plan;
  if (!denoises || !system.sources.some((source) => isMicrophone(source, system.name))) return undefined;
  try {
    return await loadRnnoise();
  } catch (error) {
    const { message } = toKrutError(error);
    thread.warn(
      'denoise',
      `The microphone keeps its noise, since RNNoise did not load (${message}). Install krut-tui again.`,
    );
    return undefined;
  }
}

void runThread<AudioPlan>(async (thread) => {
  // This is slow, so it comes before the devices start to queue sound.
  const clean = await rnnoiseIfNeeded(thread);
  const capture = await openSound(thread.plan.system, (source) => inputFormat(thread.plan, source));
  await withDevice(capture, () => sampleSound(thread, capture, clean));
});
