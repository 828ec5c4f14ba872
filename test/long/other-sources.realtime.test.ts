import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import {
  clockFrames,
  largest,
  timingError,
  timingErrorsMs,
  toneOffsets,
  withoutRepeats,
} from '../support/measure.js';
import { probe, sound } from '../support/media.js';

test('ffmpeg gives the full rate, with true time and sound', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  const [clock] = await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  const result = await desktop.record('--source', 'ffmpeg', '--duration', 5, '--audio', 'system');
  expect(result.stderr).toContain('of ffmpeg (x11grab)');
  expect(probe(result.path).seconds).toBe(5);
  const shown = withoutRepeats(clockFrames(result.path));
  expect(shown.length).toBeGreaterThan(120);
  expect(timingError(timingErrorsMs(shown, clock, Date.parse(result.startedAt)))).toBeLessThan(100);
  const offsets = toneOffsets(result.path).map(({ offsetMs }) => offsetMs);
  expect(offsets.length).toBeGreaterThanOrEqual(3);
  expect(timingError(offsets)).toBeLessThan(60);
});

test('screenshots are few, and each is at its true time', async () => {
  const desktop = await (await new Desktop().withScreen('1280x720x24')).withSound();
  const clock = await desktop.scene('clock');
  const result = await desktop.record('--source', 'screenshot', '--duration', 5, '--audio', 'system');
  expect(probe(result.path).seconds).toBe(5);
  expect(sound(result.path)).toHaveLength(5 * 48_000);
  const shown = withoutRepeats(clockFrames(result.path));
  expect(shown.length).toBeGreaterThanOrEqual(5);
  expect(result.frames.dropped).toBeGreaterThan(30);
  const longestGapMs = largest(shown.slice(1).map(({ ms }, i) => ms - shown[i].ms));
  expect(timingError(timingErrorsMs(shown.slice(1), clock, Date.parse(result.startedAt)))).toBeLessThan(
    longestGapMs,
  );
});
