import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { clockFrames, largest, timingErrorsMs, toneOffsets, withoutRepeats } from '../support/measure.js';
import { expectFinished, frames, image, probe, recordFor, sound } from '../support/media.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';
import { childrenOf, isAlive, until } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';

const SOURCES = ['ffmpeg', 'screenshot'];

test('ffmpeg gives the full rate, with true time and sound', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  const [clock] = await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  const result = await desktop.record('--source', 'ffmpeg', '--duration', 5, '--audio', 'system');
  expect(result.stderr).toContain('of ffmpeg (x11grab)');
  expect(probe(result.path).seconds).toBe(5);
  const shown = withoutRepeats(clockFrames(result.path));
  expect(shown.length).toBeGreaterThan(120);
  expect(largest(timingErrorsMs(shown, clock, Date.parse(result.startedAt)))).toBeLessThan(100);
  const offsets = toneOffsets(result.path).map(({ offsetMs }) => offsetMs);
  expect(offsets.length).toBeGreaterThanOrEqual(3);
  expect(largest(offsets)).toBeLessThan(60);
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
  expect(largest(timingErrorsMs(shown.slice(1), clock, Date.parse(result.startedAt)))).toBeLessThan(
    longestGapMs,
  );
});

test.each(SOURCES)(
  '%s takes an odd area exactly, with masks, in recordings and snapshots',
  async (source) => {
    const desktop = await new Desktop().withScreen();
    await desktop.scene('still', 'noise');
    const args = ['--source', source, '--area', '201x99+101+53', '--mask', '9x9+101+53', '--cursor', 'none'];
    const area = { x: 101, y: 53, width: 201, height: 99 };
    const wanted = rgbOf((x, y) => (x < 110 && y < 62 ? [0, 0, 0] : PATTERNS.noise(x, y)), area);
    const { path } = await desktop.record(...args, '--codec', 'tscc', '--duration', 1);
    expect(frames(path).map(({ rgb }) => rgb.equals(wanted))).not.toContain(false);
    await desktop.krut('snapshot', ...args, '-o', 'a.png').exited;
    expect(image(desktop.path('a.png')).rgb.equals(wanted)).toBe(true);
  },
);

test('ffmpeg draws the pointer, and leaves black between monitors', async () => {
  const desktop = await new Desktop().withScreen();
  desktop.run('xrandr', '--setmonitor', 'A', '300/1x480/1+0+0', 'screen');
  desktop.run('xrandr', '--setmonitor', 'B', '340/1x200/1+300+0', 'none');
  await desktop.scene('still', 'grey');
  desktop.pointAt(100, 100);
  await desktop.krut('snapshot', '--source', 'ffmpeg', '-o', 'a.png').exited;
  const picture = image(desktop.path('a.png'));
  expect([picture.at(10, 400), picture.at(600, 100), picture.at(600, 400)].map(([red]) => red)).toEqual([
    128, 128, 0,
  ]);
  expect(picture.at(100, 100)).not.toEqual([128, 128, 128]);
});

test('the TUI shows the real rate of screenshots, even of a still screen', async () => {
  const desktop = await new Desktop().withScreen('1920x1080x24');
  const terminal = await Terminal.open(desktop, [
    '--source',
    'screenshot',
    '--audio',
    'none',
    '--output-dir',
    '.',
  ]);
  await terminal.shows(/screenshot · krut-tui[^]*only a few times a second/);
  terminal.press('f');
  await terminal.shows('does not tell where the pointer is');
  terminal.press('r');
  await terminal.shows(/RECORDING +0?0?:?00:0[4-9]/);
  const [, real] = await terminal.shows(/real +(\d+\.\d)/);
  terminal.press('s', 'q');
  await terminal.exited();
  expect(Number(real)).toBeGreaterThan(0);
  expect(Number(real)).toBeLessThan(20);
  expect(readdirSync(desktop.home).filter((name) => /\.(png|avi)$/.test(name))).toHaveLength(2);
});

test('ffmpeg follows a live change of fps; its death finishes the file, and ours ends it', async () => {
  const desktop = await new Desktop().withScreen();
  await desktop.scene('clock');
  const path = desktop.path('a.avi');
  const recorder = await desktop.recording('--source', 'ffmpeg', '-o', path, '--audio', 'none');
  await desktop.krut('ctl', 'fps', 10).exited;
  const grabber = await until('ffmpeg at 10 fps', () =>
    childrenOf(recorder.pid).find((pid) =>
      readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('-framerate\x0010\0'),
    ),
  );
  await recordFor(path, 1);
  process.kill(grabber, 'SIGKILL');
  expect((await resultOf(recorder, 1)).error).toContain(
    "ffmpeg's x11grab gives no pictures (it was ended by SIGKILL)",
  );
  expectFinished(path);

  const killed = await desktop.recording('--source', 'ffmpeg', '--audio', 'none');
  const [orphan] = childrenOf(killed.pid);
  expect(isAlive(orphan)).toBe(true);
  killed.kill('SIGKILL');
  await until('ffmpeg to end', () => !isAlive(orphan));
});

test.each(SOURCES)('%s finishes the file when the display goes', async (source) => {
  const desktop = await new Desktop().withScreen();
  const path = desktop.path('a.avi');
  const recorder = await desktop.recording('--source', source, '-o', path, '--audio', 'none');
  await recordFor(path, 1);
  await desktop.xServer.stop();
  expect((await resultOf(recorder, 1)).error).toMatch(/gives no pictures|No screenshot can be taken/);
  expectFinished(path);
});

test('a missing program is named with its package', async () => {
  const desktop = await new Desktop().withScreen();
  mkdirSync(desktop.path('bin'));
  symlinkSync('/usr/bin/xrandr', desktop.path('bin/xrandr'));
  desktop.env.PATH = desktop.path('bin');
  expect((await desktop.krut('record', '--source', 'ffmpeg').exited).stderr).toContain('apt install ffmpeg');
  expect((await desktop.krut('record', '--source', 'screenshot').exited).stderr).toContain('imagemagick');
});
