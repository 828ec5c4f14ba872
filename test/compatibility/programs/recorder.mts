// A program written against `krut-tui` 0.1.0. It must compile and run with only the changelog's steps applied.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import {
  KrutError,
  Recorder,
  snapshot,
  type FileInfo,
  type LiveOptions,
  type RecorderEvents,
  type RecorderOptions,
  type SnapshotOptions,
  type Status,
} from 'krut-tui';

const area = { x: 0, y: 0, width: 64, height: 48 };

/** Every option, as a value where the release took one. */
const everyOption: RecorderOptions = {
  source: 'demo',
  share: 'last',
  area,
  scale: 0.5,
  mask: [area],
  frame: false,
  followMouse: false,
  moveLimit: 0.5,
  showClicks: true,
  cursor: 'white',
  video: true,
  fps: 10,
  maxFps: 20,
  playbackFps: 10,
  quality: 50,
  codec: 'tscc',
  depth: 16,
  keyframeInterval: 1000,
  repeats: 'full',
  jpegLibrary: 'auto',
  audio: 'mic',
  audioBackend: 'auto',
  mute: false,
  sampleRate: 8000,
  channels: 1,
  sampleBits: 8,
  audioSync: true,
  maxLag: 60,
  maxAhead: 60,
  output: 'unused.avi',
  outputDir: '.',
  format: 'avi',
  aviVersion: 1,
  wav: true,
  overwrite: true,
  maxFileSize: 1e6,
  maxFileDuration: 60_000,
  duration: 1000,
  skipIdle: 1000,
  replay: 1000,
};
const asText: RecorderOptions = { area: '64x48+0+0', scale: '50%', duration: '1.5s', maxFileSize: '1GiB' };
for (const options of [
  everyOption,
  asText,
  { monitor: '1' },
  { window: 'Notes' },
  { scale: area },
  undefined,
])
  assert.equal(new Recorder(options).state, 'idle');
assert.throws(
  () => new Recorder({ fps: 0 }),
  (error) => error instanceof KrutError && error instanceof Error && error.kind === 'usage',
);
assert.equal(new KrutError('message', 'no-display').kind, 'no-display');
assert.equal(new KrutError('message').kind, 'failure');

function checkFile({ path, sizeBytes, durationSeconds, frames }: FileInfo): string {
  const numbers: number[] = [sizeBytes, durationSeconds, frames];
  assert.ok(numbers.every((value) => typeof value === 'number' && value > 0));
  return path;
}

const recorder = new Recorder({
  source: 'demo',
  area,
  audio: 'demo',
  outputDir: '.',
  nameFile: ({ count, date }) => `take-${count}-${date.getTime() > 0}`,
});
const states: string[] = [];
const announced: FileInfo[] = [];
let ended: RecorderEvents['end'][0] | undefined;
recorder
  .on('state', (state) => states.push(state))
  .on('warning', (message) => console.error(message.trim()))
  .on('file', (file) => announced.push(file))
  .on('end', (result) => (ended = result));
await recorder.start();
recorder.pause();
recorder.resume();
const live: LiveOptions = {
  fps: 15,
  quality: 40,
  cursor: 'none',
  followMouse: true,
  moveLimit: 0.2,
  showClicks: true,
  frame: false,
  mute: true,
};
recorder.set(live);
const status: Status = recorder.status;
assert.deepEqual(
  [status.state, status.fps, status.quality, status.followMouse, status.muted],
  ['recording', 15, 40, true, true],
);
const figures: number[] = [
  status.elapsedSeconds,
  status.droppedFrames,
  status.sizeBytes,
  status.levels!.left,
  status.levels!.right,
];
assert.ok(figures.every((value) => typeof value === 'number'));
const warnings: string[] = status.warnings;
const file: string | null = status.file;
assert.deepEqual(warnings, []);
const files: FileInfo[] = await recorder.stop();
assert.deepEqual(files.map(checkFile), [file]);
assert.deepEqual([announced, ended?.files, ended?.error], [files, files, undefined]);
assert.deepEqual(states, ['recording', 'paused', 'recording', 'finishing', 'idle']);
await recorder.start();
await recorder.abort();
assert.deepEqual(recorder.files, files);

const stopper = new AbortController();
const replay = new Recorder({
  source: 'demo',
  area,
  audio: 'none',
  replay: '1s',
  output: 'replay.mov',
  signal: stopper.signal,
});
await replay.start();
assert.equal(replay.status.levels, null);
while (replay.status.elapsedSeconds < 0.3) await setTimeout(20);
replay.saveReplay();
checkFile((await once(replay, 'file'))[0]);
stopper.abort();
await once(replay, 'end');

const still: SnapshotOptions = {
  source: 'demo',
  share: 'last',
  area,
  mask: '8x8+0+0',
  cursor: 'none',
  quality: 90,
  outputDir: '.',
  overwrite: true,
  snapshotFormat: 'jpg',
  thumbnail: { width: 32, height: 32 },
};
const saved: { path: string; sizeBytes: number; width: number; height: number } = await snapshot(still);
assert.deepEqual(
  [saved.path.slice(-4), saved.sizeBytes > 0, saved.width, saved.height],
  ['.jpg', true, 32, 24],
);
await assert.rejects(
  snapshot({ monitor: '1', window: 'Notes', output: 'a.png', thumbnail: '8x8' }),
  KrutError,
);
console.log('done');
