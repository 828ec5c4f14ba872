import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { clockFrames, colourError, largest, timingError, toneOffsets } from '../support/measure.js';
import { AS_TIMED, ffmpeg, packets, probe, recordFor } from '../support/media.js';
import { Terminal } from '../support/terminal.js';

const H264 = ['--codec', 'h264', '-o', 'a.avi'];

const decodedHashes = (path) =>
  String(ffmpeg(['-i', path, '-an', ...AS_TIMED, '-f', 'framemd5', '-'])).match(/\w{32}$/gm);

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
  expect(packets(path).map(({ slot }) => slot)).toEqual([
    ...Array(Number(probe(path).video.nb_frames)).keys(),
  ]);
  expect(
    largest(
      clockFrames(path).map(({ colours }) => colourError(colours.flat(), [255, 0, 0, 0, 255, 0, 0, 0, 255])),
    ),
  ).toBeLessThanOrEqual(10);
  expect(toneOffsets(path).length).toBeGreaterThanOrEqual(3);
  expect(timingError(toneOffsets(path).map(({ offsetMs }) => offsetMs))).toBeLessThan(20);

  expect((await desktop.krut('export', path, '-o', 'a.mp4').exited).code).toBe(0);
  expect(decodedHashes(desktop.path('a.mp4'))).toEqual(decodedHashes(path));
  expect(packets(desktop.path('a.mp4')).map(({ ms }) => Math.round(ms))).toEqual(
    packets(path).map(({ ms }) => Math.round(ms)),
  );
});
