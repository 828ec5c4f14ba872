import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BIN, Desktop, resultOf } from '../support/desktop.js';
import { colourError, largest, meanError } from '../support/measure.js';
import { ffmpeg, frames, image, packets, recordFor } from '../support/media.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';

const H264 = ['--codec', 'h264', '-o', 'a.avi', '--audio', 'none', '--cursor', 'none'];

test('with no ffmpeg, every slot is a real frame, repeats are a few bytes, and frame decodes the result', async () => {
  const desktop = await new Desktop().withScreen('321x201x24');
  await desktop.scene('still', 'gradient');
  const withoutFfmpeg = (...args) =>
    desktop.start(process.execPath, [BIN, ...args], { env: { PATH: '/nowhere' } });
  const recorder = withoutFfmpeg('record', '--json', ...H264);
  await recordFor(desktop.path('a.avi'), 0.7);
  await desktop.scene('still', 'grey', '100x51+40+33');
  await recordFor(desktop.path('a.avi'), 0.7);
  recorder.kill('SIGINT');
  const { path, frames: counts, durationSeconds } = await resultOf(recorder);

  const all = frames(path, { width: 321, height: 201 });
  const withWindow = (x, y) =>
    x >= 40 && x < 140 && y >= 33 && y < 84 ? [128, 128, 128] : PATTERNS.gradient(x, y);
  expect(meanError(all[0].rgb, rgbOf(PATTERNS.gradient, all[0]))).toBeLessThan(2);
  expect(meanError(all.at(-1).rgb, rgbOf(withWindow, all[0]))).toBeLessThan(2.5);
  expect(all.map(({ slot }) => slot)).toEqual([...Array(counts.total).keys()]);
  expect(all.filter(({ size }) => size < 16).length).toBeGreaterThan(0.8 * counts.repeated);
  // ffmpeg's strict parser of every header.
  ffmpeg(['-xerror', '-i', path, '-c', 'copy', '-bsf:v', 'h264_metadata', '-f', 'null', '-']);

  expect(
    (await withoutFfmpeg('frame', path, '--at', String(durationSeconds), '-o', 'a.png').exited).code,
  ).toBe(0);
  expect(meanError(image(desktop.path('a.png')).rgb, frames(path).at(-1).rgb)).toBeLessThan(1);
});

test('a higher quality sharpens a still picture in the same file, with no keyframe', async () => {
  const desktop = await new Desktop().withScreen('320x200x24');
  await desktop.scene('still', 'gradient');
  const recorder = await desktop.recording(...H264, '--quality', 1);
  await desktop.output('ctl', 'quality', 100);
  await recordFor(desktop.path('a.avi'), 0.7);
  recorder.kill('SIGINT');
  const { path, files } = await resultOf(recorder);

  const all = frames(path);
  const [before, after] = [all[0], all.at(-1)].map(({ rgb }) =>
    meanError(rgb, rgbOf(PATTERNS.gradient, all[0])),
  );
  expect([files.length, packets(path).filter(({ keyframe }) => keyframe).length]).toEqual([1, 1]);
  expect(after).toBeLessThan(Math.min(1, before / 2));
});

test('while a page scrolls into the encoder, masks hold in every frame, and the pointer leaves no trace', async () => {
  const desktop = await new Desktop().withScreen('640x400x24');
  const scene = await desktop.scene('desk', 'scroll');
  const area = ['--area', '600x380+20+10', '--mask', '96x64+116+106', '--cursor', 'yellow'];
  const recorder = await desktop.recording('-o', 'a.avi', ...area);
  expect(readFileSync(`/proc/${recorder.pid}/maps`, 'utf8').match(/memfd:krut-tui/g)).toHaveLength(2);
  for (const x of [300, 400]) {
    desktop.pointAt(x, 250);
    await recordFor(desktop.path('a.avi'), 0.3);
  }
  scene.kill('SIGSTOP');
  await recordFor(desktop.path('a.avi'), 0.6);
  await desktop.output('snapshot', ...area, '-o', 'a.png');
  recorder.kill('SIGINT');
  const { path, frames: counts } = await resultOf(recorder);

  const all = frames(path);
  const masked = (frame) => Array.from({ length: 90 }, (_, i) => frame.at(99 + i, 99 + (i % 58))).flat();
  expect(counts.captured).toBeGreaterThan(3);
  expect(largest(all.flatMap(masked))).toBeLessThan(24);
  const green = ({ rgb }) => rgb.filter((_, at) => at % 3 === 1);
  expect(colourError(green(all.at(-1)), green(image(desktop.path('a.png'))))).toBeLessThan(64);
});
