import { DemoSound } from '../devices/demo/demo-sound.js';
import { PulseCapture } from '../devices/pulse/capture.js';
import { sampleSound } from '../pipeline/audio/sampler.js';
import { runThread, withDevice } from '../pipeline/thread-context.js';

await runThread(async (thread) => {
  const { audio, soundBackend, soundSources } = thread.plan;
  if (!audio) return;
  const names = soundSources.map(({ name }) => name);
  const device = soundBackend === 'demo' ? new DemoSound(audio) : new PulseCapture(names, audio);
  await withDevice(device, (capture) => sampleSound(thread, capture, audio));
});
