import { openSound } from '../devices/sound-systems.js';
import { sampleSound } from '../pipeline/audio/sampler.js';
import { runThread, withDevice } from '../pipeline/thread-context.js';

await runThread(async (thread) => {
  const { audio, soundBackend: name, soundSources: sources } = thread.plan;
  if (!audio) return;
  await withDevice(await openSound({ name, sources }, audio), (capture) =>
    sampleSound(thread, capture, audio),
  );
});
