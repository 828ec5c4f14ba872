import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { stallingDisk } from '../support/disks.js';
import { toneLevel, clockFrames, timingError, timingErrorsMs, withoutRepeats } from '../support/measure.js';
import { decodeAll, probe, recordFor, sound } from '../support/media.js';
import { passing } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';

const TSCC = ['--codec', 'tscc', '--cursor', 'none', '--audio', 'none'];

test('a disk that stalls costs counted frames, but no memory, sound or time', async () => {
  const desktop = await (await new Desktop().withScreen('1280x720x24')).withSound();
  await desktop.scene('churn');
  const [clock] = await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'room', 1000, 'steady')]);
  const disk = await stallingDisk(desktop);
  const recorder = await desktop.recording(
    '-o',
    `${disk.folder}/a.avi`,
    '--codec',
    'mjpeg',
    '--audio',
    'mic',
  );
  const residentMb = () =>
    readFileSync(`/proc/${recorder.pid}/status`, 'utf8').match(/VmRSS:\s+(\d+)/)[1] / 1000;
  await recordFor(`${disk.store}/a.avi`, 1.5);
  const before = residentMb();
  disk.stall();
  await passing(5000);
  // Five seconds of this scene are about 100 MB.
  expect(residentMb() - before).toBeLessThan(30);
  disk.resume();
  await recordFor(`${disk.store}/a.avi`, 6);
  recorder.kill('SIGINT');
  const { frames, startedAt } = await resultOf(recorder);

  const path = `${disk.store}/a.avi`;
  expect(probe(path).seconds).toBeCloseTo(frames.total / 30, 3);
  expect(frames.dropped).toBeGreaterThan(60);
  expect(frames.dropped).toBeLessThanOrEqual(frames.repeated);
  const samples = sound(path);
  for (let at = 4800; at + 4800 < frames.total * 1600; at += 4800)
    expect(toneLevel(samples.subarray(at, at + 4800), 1000)).toBeGreaterThan(0.2);
  const fresh = withoutRepeats(clockFrames(path));
  expect(timingError(timingErrorsMs(fresh, clock, Date.parse(startedAt)))).toBeLessThan(67);
});

test('a scene that is too heavy keeps true time, and the TUI says that MJPEG would suit better', async () => {
  const desktop = await new Desktop().withScreen('1920x1080x24');
  await desktop.scene('churn');
  const clock = await desktop.scene('clock');
  const { path, startedAt, frames: counts } = await desktop.record(...TSCC, '--fps', 60, '--duration', 2);
  expect([probe(path).seconds, counts.dropped > 30]).toEqual([2, true]);
  expect(
    timingError(timingErrorsMs(withoutRepeats(clockFrames(path)), clock, Date.parse(startedAt))),
  ).toBeLessThan(100);

  const terminal = await Terminal.open(desktop, [...TSCC, '--fps', '60']);
  terminal.press('r');
  await terminal.shows(/MJPEG\s+would\s+suit/);
});

test('an fps out of reach gives the right length, true times, and a count of the drops', async () => {
  const desktop = await (await new Desktop().withScreen('1920x1080x24')).withSound();
  await desktop.scene('churn');
  const clock = await desktop.scene('clock');
  const result = await desktop.record(
    '--duration',
    '2s',
    '--fps',
    240,
    '--codec',
    'mjpeg',
    '--audio',
    'mic',
    '--jpeg-library',
    'sharp',
  );

  expect(probe(result.path).seconds).toBe(2);
  expect(sound(result.path)).toHaveLength(96_000);
  expect(result.frames.total).toBe(480);
  expect(result.frames.dropped).toBeGreaterThan(100);
  expect(result.frames.dropped).toBeLessThanOrEqual(result.frames.repeated);
  expect(result.stderr).toContain(`Dropped ${result.frames.dropped} frames`);
  const shown = withoutRepeats(clockFrames(result.path));
  expect(timingError(timingErrorsMs(shown, clock, Date.parse(result.startedAt)))).toBeLessThan(100);
  decodeAll(result.path);
});
