import { expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { clockFrames, largest, timingErrorsMs, withoutRepeats } from '../support/measure.js';
import { ffmpeg, frames, packets, probe, recordFor } from '../support/media.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';
import { Terminal } from '../support/terminal.js';

const TSCC = ['--codec', 'tscc', '--cursor', 'none', '--audio', 'none'];

test('every frame of every part has exactly the pixels of the screen, also after a seek', async () => {
  const desktop = await new Desktop().withScreen('501x303x24');
  await desktop.scene('still', 'noise');
  await desktop.scene('clock');
  const { files } = await desktop.record(
    ...TSCC,
    '--duration',
    3,
    '--keyframe-interval',
    '0.4s',
    '--max-file-size',
    '1.2MB',
  );
  const belowClock = rgbOf(PATTERNS.noise, { y: 32, width: 501, height: 271 });

  expect(files.length).toBeGreaterThan(2);
  expect(files.reduce((sum, file) => sum + file.frames, 0)).toBe(90);
  for (const { path, sizeBytes } of files) {
    const all = frames(path);
    expect(sizeBytes).toBeLessThanOrEqual(1.2e6);
    expect(all.filter(({ keyframe }) => keyframe).map(({ slot }) => slot)).toEqual(
      all.map(({ slot }) => slot).filter((slot) => slot % 12 === 0),
    );
    expect(all.filter(({ rgb }) => !rgb.subarray(32 * 501 * 3).equals(belowClock))).toHaveLength(0);
    // The clock's cells are pure colours, so any error that built up would show.
    expect(all.filter(({ rgb }) => rgb.subarray(0, 448 * 3).some((value) => value % 255 !== 0))).toHaveLength(
      0,
    );
  }
  const target = frames(files[0].path).find(({ slot }) => slot >= 17);
  const sought = ffmpeg([
    '-ss',
    (target.ms - 1) / 1000,
    '-i',
    files[0].path,
    '-frames:v',
    1,
    '-f',
    'rawvideo',
    '-pix_fmt',
    'rgb24',
    '-',
  ]);
  expect(sought.equals(target.rgb)).toBe(true);
});

test('a still screen is one keyframe and a few bytes a second, and keeps its length', async () => {
  const desktop = await new Desktop().withScreen();
  await desktop.scene('still', 'gradient');
  const { path } = await desktop.record(...TSCC, '--duration', 2.5);
  expect(
    packets(path)
      .slice(1)
      .map(({ slot, size, keyframe }) => [slot, size, keyframe]),
  ).toEqual([30, 60, 74].map((slot) => [slot, 13, false]));
  expect(
    frames(path)
      .at(-1)
      .rgb.equals(rgbOf(PATTERNS.gradient, { width: 640, height: 480 })),
  ).toBe(true);
});

test('a scene that is too heavy keeps true time, and the TUI says that MJPEG would suit better', async () => {
  const desktop = await new Desktop().withScreen('2560x1440x24');
  await desktop.scene('churn');
  const clock = await desktop.scene('clock');
  const { path, startedAt, frames: counts } = await desktop.record(...TSCC, '--fps', 60, '--duration', 2);
  expect([probe(path).seconds, counts.dropped > 30]).toEqual([2, true]);
  expect(
    largest(timingErrorsMs(withoutRepeats(clockFrames(path)), clock, Date.parse(startedAt))),
  ).toBeLessThan(100);

  const terminal = await Terminal.open(desktop, [...TSCC, '--fps', '60']);
  terminal.press('r');
  await terminal.shows(/MJPEG\s+would\s+suit/);
});

test.each(['mjpeg', 'tscc'])(
  '%s wakes for each lone change on a quiet screen, and puts it at its true time',
  async (codec) => {
    const desktop = await new Desktop().withScreen();
    const recorder = await desktop.recording('-o', 'a.avi', '--codec', codec, '--audio', 'none');
    const changes = [];
    for (const level of [40, 80, 120, 160, 200]) {
      await recordFor(desktop.path('a.avi'), 0.4);
      const fromMs = Date.now();
      desktop.run('xsetroot', '-solid', `#${level.toString(16).repeat(3)}`);
      changes.push({ level, fromMs, toMs: Date.now() });
    }
    await recordFor(desktop.path('a.avi'), 0.6);
    recorder.kill('SIGINT');
    const { path, startedAt } = await resultOf(recorder);
    const all = frames(path, { width: 16, height: 16 });
    for (const { level, fromMs, toMs } of changes) {
      const shownMs = Date.parse(startedAt) + all.find((frame) => Math.abs(frame.at(8, 8)[1] - level) < 5).ms;
      expect(shownMs).toBeGreaterThan(fromMs - 34);
      expect(shownMs).toBeLessThan(toMs + 67);
    }
  },
);

test("speedtest's file sizes are those of a real recording", async () => {
  const desktop = await new Desktop().withScreen();
  await desktop.scene('still', 'noise');
  const { grabMs, codecs } = JSON.parse((await desktop.krut('speedtest', '--json').exited).stdout);
  expect(codecs.map(({ codec }) => codec)).toEqual(['mjpeg', 'tscc', 'png', 'raw', 'rle', 'h264']);
  for (const { codec, encodeMs, maxFps, megabytesPerMinute } of codecs) {
    const [first] = packets(
      (await desktop.record('--codec', codec, '--duration', 0.1, '--cursor', 'none')).path,
    );
    expect(
      megabytesPerMinute.still / ((first.size * (['tscc', 'rle', 'h264'].includes(codec) ? 2 : 60)) / 1e6),
    ).toBeCloseTo(1, 1);
    expect(maxFps).toBeCloseTo(1000 / (grabMs + encodeMs));
  }
  expect((await desktop.krut('speedtest').exited).stdout).toMatch(
    /Grabbing 640x480[^]*TSCC, lossless +[\d.]+ ms +\d+/,
  );
});
