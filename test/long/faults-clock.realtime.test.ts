import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BIN, Desktop, resultOf } from '../support/desktop.js';
import { clockFrames, timingError, toneOffsets } from '../support/measure.js';
import { probe, recordFor } from '../support/media.js';
import { passing, run } from '../support/processes.js';

const OUT = ['-o', 'out/a.avi'];

test('time for which the process is stopped is left out, and sound stays on the picture', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  const recorder = await desktop.recording(...OUT, '--audio', 'system', '--duration', 5);
  await recordFor(desktop.path('out/a.avi'), 1);
  recorder.kill('SIGSTOP');
  await passing(2500);
  recorder.kill('SIGCONT');
  const { path, warnings } = await resultOf(recorder);

  expect([probe(path).seconds, warnings]).toEqual([5, [expect.stringContaining('suspended')]]);
  const shown = clockFrames(path);
  const jump = shown.findIndex((frame, i) => frame.shownMs - shown[i - 1]?.shownMs > 2000);
  expect(shown[jump].ms - shown[jump - 1].ms).toBeLessThan(300);
  const offsets = toneOffsets(path).filter(({ flashMs }) => Math.abs(flashMs - shown[jump].ms) > 500);
  expect(offsets.filter(({ flashMs }) => flashMs > shown[jump].ms).length).toBeGreaterThanOrEqual(2);
  expect(timingError(offsets.map(({ offsetMs }) => offsetMs))).toBeLessThan(20);
});

test('jumps of the wall clock change nothing', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  const setClock = (offset) => writeFileSync(desktop.path('clock'), offset);
  setClock('-2d');
  const library = run('dpkg', ['-L', 'libfaketime'])
    .toString()
    .match(/^.*libfaketimeMT\.so\.1$/m)[0];
  const env = {
    LD_PRELOAD: library,
    FAKETIME_TIMESTAMP_FILE: desktop.path('clock'),
    FAKETIME_CACHE_DURATION: '1',
    FAKETIME_DONT_FAKE_MONOTONIC: '1',
    FAKETIME_FORCE_MONOTONIC_FIX: '0',
  };
  const recorder = desktop.start(
    process.execPath,
    [BIN, 'record', '--json', ...OUT, '--audio', 'system', '--duration', '7'],
    { env },
  );
  for (const offset of ['+5h', '-9h']) {
    await recordFor(desktop.path('out/a.avi'), 1.5);
    setClock(offset);
  }
  const { path, startedAt } = await resultOf(recorder);
  expect(Date.now() - Date.parse(startedAt)).toBeGreaterThan(47 * 3_600_000);
  const shown = clockFrames(path);
  expect(shown.at(-1).shownMs - shown[0].shownMs).toBeCloseTo(7000, -2.5);
  expect(toneOffsets(path).length).toBeGreaterThanOrEqual(5);
  expect(timingError(toneOffsets(path).map(({ offsetMs }) => offsetMs))).toBeLessThan(20);
});
