// Usage: pause-and-fps FILE. Records through a pause and three rates, and prints when it did what.
import { DEFAULT_SETTINGS } from '../../dist/config/settings.js';
import { createRecorder } from '../../dist/pipeline/create-recorder.js';
import { recordFor } from '../support/media.js';
import { passing } from '../support/processes.js';

const path = process.argv[2];
const recorder = createRecorder(
  { ...DEFAULT_SETTINGS, output: path, audio: 'system', codec: 'mjpeg' },
  { fpsHeadroom: true },
);
const states = [];
recorder.on('state', (state) => states.push(state));

await recorder.start();
await recordFor(path, 1.2);
recorder.pause();
const pausedAt = { wallMs: Date.now(), ms: recorder.status.elapsedMs };
await passing(1400);
const resumedAt = { wallMs: Date.now(), ms: recorder.status.elapsedMs };
recorder.resume();
const steps = [];
for (const fps of [30, 60, 15]) {
  recorder.update({ fps });
  steps.push({ fps, fromMs: recorder.status.elapsedMs });
  await recordFor(path, 2.5);
}
const { files } = await recorder.stop();
await recorder.close();
console.log(JSON.stringify({ states, pausedAt, resumedAt, steps, files }));
