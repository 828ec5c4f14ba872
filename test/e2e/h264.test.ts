import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { clockFrames, colourError, largest, meanError, toneOffsets } from '../support/measure.js';
import {
  AS_TIMED,
  decodeAll,
  expectFinished,
  ffmpeg,
  frames,
  packets,
  probe,
  recordFor,
} from '../support/media.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';
import { until } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';

const H264 = ['--codec', 'h264', '-o', 'a.avi'];
const decodedHashes = (path) =>
  String(ffmpeg(['-i', path, '-an', ...AS_TIMED, '-f', 'framemd5', '-'])).match(/\w{32}$/gm);
const encodersOf = ({ pid }) =>
  String(new Desktop().run('pgrep', '-P', pid))
    .trim()
    .split('\n')
    .map(Number);

test.each(['turbojpeg', 'sharp'])(
  'repeats are a few bytes, and later changes still decode right (%s)',
  async (library) => {
    const desktop = await new Desktop().withScreen('321x201x24');
    await desktop.scene('still', 'gradient');
    const recorder = await desktop.recording(
      ...H264,
      '--audio',
      'none',
      '--cursor',
      'none',
      '--repeats',
      'full',
      '--jpeg-library',
      library,
    );
    await recordFor(desktop.path('a.avi'), 0.7);
    await desktop.scene('still', 'grey', '100x51+40+33');
    await recordFor(desktop.path('a.avi'), 0.7);
    recorder.kill('SIGINT');
    const { path, frames: counts } = await resultOf(recorder);

    const all = frames(path, { width: 321, height: 201 });
    const withWindow = (x, y) =>
      x >= 40 && x < 140 && y >= 33 && y < 84 ? [128, 128, 128] : PATTERNS.gradient(x, y);
    expect(meanError(all[0].rgb, rgbOf(PATTERNS.gradient, all[0]))).toBeLessThan(2);
    expect(meanError(all.at(-1).rgb, rgbOf(withWindow, all[0]))).toBeLessThan(2.5);
    expect([all.length, all.filter(({ size }) => size < 16).length]).toEqual([counts.total, counts.repeated]);
    expect(new Set(decodedHashes(path)).size).toBe(counts.captured);
    // ffmpeg's strict parser of every header.
    ffmpeg(['-xerror', '-i', path, '-c', 'copy', '-bsf:v', 'h264_metadata', '-f', 'null', '-']);
  },
);

test('pause, live fps and quality hold, and the export copies the video', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  const terminal = await Terminal.open(desktop, [...H264, '--audio', 'system']);
  const path = desktop.path('a.avi');
  for (const keys of [['r'], ['Space', 'Space', '+'], Array(6).fill('[')]) {
    terminal.press(...keys);
    await recordFor(path, 1.6);
  }
  terminal.press('q');
  await terminal.exited();
  expect(packets(path).filter(({ keyframe }) => keyframe).length).toBeGreaterThanOrEqual(2);
  expect(
    largest(
      clockFrames(path).map(({ colours }) => colourError(colours.flat(), [255, 0, 0, 0, 255, 0, 0, 0, 255])),
    ),
  ).toBeLessThanOrEqual(10);
  expect(toneOffsets(path).length).toBeGreaterThanOrEqual(3);
  expect(largest(toneOffsets(path).map(({ offsetMs }) => offsetMs))).toBeLessThan(20);

  expect((await desktop.krut('export', path, '-o', 'a.mp4').exited).code).toBe(0);
  expect(decodedHashes(desktop.path('a.mp4'))).toEqual(decodedHashes(path));
  expect(packets(desktop.path('a.mp4')).map(({ ms }) => Math.round(ms))).toEqual(
    packets(path).map(({ ms }) => Math.round(ms)),
  );
});

test('each part of a still screen plays alone', async () => {
  const desktop = await new Desktop().withScreen();
  const { files } = await desktop.record(...H264, '--duration', 3, '--max-file-duration', 1.2);
  expect(
    files.map(({ path }) =>
      frames(path)
        .map(({ slot, keyframe }) => `${slot}${keyframe ? 'K' : ''}`)
        .join(),
    ),
  ).toEqual(['0K,30,35', '0K,30,35', '0K,17']);
});

test('if the encoder dies, the file is finished and the cause shown', async () => {
  const desktop = new Desktop();
  const recorder = await desktop.recording(...H264, '--source', 'demo');
  await recordFor(desktop.path('a.avi'), 0.7);
  for (const pid of encodersOf(recorder)) process.kill(pid, 'SIGKILL');
  const { path, error } = await resultOf(recorder, 1);
  expect(error).toContain('The H.264 encoder died: it was ended by SIGKILL');
  expectFinished(path);
});

test('after SIGKILL the file plays, and the encoder goes too', async () => {
  const desktop = new Desktop();
  const recorder = await desktop.recording(...H264, '--source', 'demo');
  await recordFor(desktop.path('a.avi'), 1);
  const encoders = encodersOf(recorder);
  recorder.kill('SIGKILL');
  const isAlive = (pid) =>
    existsSync(`/proc/${pid}/cmdline`) && readFileSync(`/proc/${pid}/cmdline`).length > 0;
  await until('the encoder to go', () => !encoders.some(isAlive));
  expect((await desktop.krut('repair', 'a.avi').exited).code).toBe(0);
  decodeAll(desktop.path('a-repaired.avi'));
  expect(probe(desktop.path('a.avi')).seconds).toBeGreaterThanOrEqual(1);
});
