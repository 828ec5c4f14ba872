import { expect, test } from 'vitest';
import { BEAT_MS } from '../support/beat.js';
import { Desktop, resultOf } from '../support/desktop.js';
import { timingError, onsetsMs, toneOffsets } from '../support/measure.js';
import { frames, recordFor, sound } from '../support/media.js';
import { passing } from '../support/processes.js';

/** Well over the second that --skip-idle is to keep of it. */
const IDLE_MS = 1800;

test('--skip-idle shortens still, silent stretches, keeps all that is seen or heard, and stays in sync', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  desktop.run('ffmpeg', '-f', 'lavfi', '-i', 'sine=1000:d=1.5,volume=4', 'tone.wav');
  const recorder = await desktop.recording('-o', 'a.avi', '--skip-idle', 1, '--audio', 'system');
  await passing(IDLE_MS);
  desktop.run('xsetroot', '-solid', '#808080');
  await passing(IDLE_MS);

  await desktop.start('paplay', ['tone.wav']).exited;
  await passing(IDLE_MS);
  await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  // Two whole beats follow the 1.5 s that the check of sync leaves out.
  await recordFor(desktop.path('a.avi'), (1500 + 2 * BEAT_MS + 300) / 1000);
  recorder.kill('SIGINT');
  const { path } = await resultOf(recorder);

  const all = frames(path, { width: 16, height: 64 });
  const greyMs = all.find((frame) => frame.at(8, 56)[1] > 100).ms;
  const clockMs = all.find((frame) => frame.ms > greyMs && Math.abs(frame.at(8, 8)[1] - 128) > 50).ms;
  const samples = sound(path);
  const [toneMs] = onsetsMs(samples, 48000);
  const heardMs =
    samples.subarray(0, 48 * (toneMs + 2000)).findLastIndex((value) => Math.abs(value) > 0.1) / 48 - toneMs;
  for (const gapMs of [
    greyMs,
    toneMs - greyMs,
    Math.min(clockMs, onsetsMs(samples, 48000)[1]) - toneMs - heardMs,
  ])
    expect(Math.abs(gapMs - 1000)).toBeLessThan(200);
  expect(heardMs).toBeCloseTo(1500, -1.5);
  const offsets = toneOffsets(path).filter(({ flashMs }) => flashMs > clockMs + 1500);
  expect(offsets.length).toBeGreaterThanOrEqual(2);
  expect(timingError(offsets.map(({ offsetMs }) => offsetMs))).toBeLessThan(20);
});
