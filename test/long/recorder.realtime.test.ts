import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { clockFrames, timingError, toneOffsets } from '../support/measure.js';
import { sound } from '../support/media.js';

// It is a process of its own so that it gets the test's priority.
const PROGRAM = fileURLToPath(new URL('pause-and-fps.js', import.meta.url));

test('the tone stays on the flash through pauses and live fps changes', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  const path = desktop.path('a.avi');
  const { states, pausedAt, resumedAt, steps, files } = await resultOf(
    desktop.start(process.execPath, [PROGRAM, path]),
  );

  expect([resumedAt.ms, steps.length]).toEqual([pausedAt.ms, 3]);
  expect(states).toEqual(['recording', 'paused', 'recording', 'finishing', 'idle']);
  expect(files).toHaveLength(1);
  expect(sound(path)).toHaveLength(files[0].frames * 800);
  const shown = clockFrames(path);
  expect(
    shown.filter(({ shownMs }) => shownMs > pausedAt.wallMs + 100 && shownMs < resumedAt.wallMs - 100),
  ).toEqual([]);
  const offsets = toneOffsets(path);
  for (const { fps, fromMs } of steps) {
    const count = shown.filter(({ ms }) => ms >= fromMs && ms < fromMs + 2000).length;
    expect(count).toBeGreaterThan(1.6 * fps);
    expect(count).toBeLessThanOrEqual(2 * fps + 2);
    expect(offsets.some(({ flashMs }) => flashMs > fromMs && flashMs < fromMs + 2300)).toBe(true);
  }
  expect(timingError(offsets.map(({ offsetMs }) => offsetMs))).toBeLessThan(20);
});
