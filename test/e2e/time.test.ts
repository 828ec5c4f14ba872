import { readdirSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { amplitudeAt, clockFrames } from '../support/measure.js';
import { probe, sound } from '../support/media.js';

const DEMO = ['--source', 'demo'];

test('--delay counts down before the start', async () => {
  const launchedMs = Date.now();
  const { stderr, startedAt } = await new Desktop().record(...DEMO, '--delay', '2s', '--duration', 0.1);
  expect(stderr).toMatch(/Starting in 1\n.*Recording/s);
  expect(Date.parse(startedAt) - launchedMs).toBeGreaterThanOrEqual(2000);
});

test('--start-at and --stop-at work across midnight', async () => {
  const desktop = new Desktop();
  // The program's wall clock is shifted so that midnight is four seconds away.
  const midnightMs = Math.ceil(Date.now() / 1000) * 1000 + 4000;
  desktop.env.TZ = 'UTC';
  const shift = `const shift = ${midnightMs % 86_400_000}; const now = Date.now; Date.now = () => now() - shift;`;
  writeFileSync(desktop.path('midnight.cjs'), shift);
  desktop.env.NODE_OPTIONS = '--require ./midnight.cjs';
  const { startedAt, durationSeconds } = await desktop.record(
    ...DEMO,
    '--start-at',
    '23:59:59',
    '--stop-at',
    '00:00:01',
  );
  expect(Date.parse(startedAt)).toBeGreaterThanOrEqual(midnightMs - 1000);
  expect(Date.parse(startedAt) + durationSeconds * 1000).toBeGreaterThan(midnightMs + 950);
  expect(durationSeconds).toBeLessThan(2.5);
});

test('a wait shows its faults at once, and Ctrl+C ends it with no file', async () => {
  const desktop = new Desktop();
  writeFileSync(desktop.path('a.avi'), '');
  expect((await desktop.krut('record', ...DEMO, '--delay', '1h', '-o', 'a.avi').exited).stderr).toContain(
    'already exists',
  );
  const waiting = desktop.krut('record', ...DEMO, '--delay', '1h', '-o', 'out/b.avi');
  await waiting.says(/Starting at \d\d:\d\d:\d\d, in (59:5|1:00:00)/);
  waiting.kill('SIGINT');
  expect([(await waiting.exited).code, readdirSync(desktop.path('out'))]).toEqual([1, []]);
});

test.each([
  ['time-lapse', 10, 40],
  ['slow motion', 30, 15],
])('%s plays picture and sound at the same speed', async (_, fps, playbackFps) => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'room', 1000, 'steady')]);
  const { path } = await desktop.record('--fps', fps, '--playback-fps', playbackFps, '--duration', 2);
  const speed = playbackFps / fps;
  expect(probe(path)).toMatchObject({ seconds: 2 / speed, video: { avg_frame_rate: `${playbackFps}/1` } });
  const shown = clockFrames(path);
  expect((shown.at(-1).shownMs - shown[0].shownMs) / shown.at(-1).ms / speed).toBeCloseTo(1, 1);
  const samples = sound(path);
  expect(samples).toHaveLength(96_000 / speed);
  for (const part of [samples.subarray(0, 9600), samples.subarray(-9600)])
    expect(amplitudeAt(part, 1000 * speed)).toBeGreaterThan(0.25);
});
