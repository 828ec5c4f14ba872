import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { expectFinished, frames, image, recordFor } from '../support/media.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';
import { childrenOf, isAlive, until, usePriority } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';

const SOURCES = ['ffmpeg', 'screenshot'];

test.each(SOURCES)(
  '%s takes an odd area exactly, with masks, in recordings and snapshots',
  async (source) => {
    const desktop = await new Desktop().withScreen();
    await desktop.scene('still', 'noise');
    const args = ['--source', source, '--area', '201x99+101+53', '--mask', '9x9+101+53', '--cursor', 'none'];
    const area = { x: 101, y: 53, width: 201, height: 99 };
    const wanted = rgbOf((x, y) => (x < 110 && y < 62 ? [0, 0, 0] : PATTERNS.noise(x, y)), area);
    const { path } = await desktop.record(...args, '--codec', 'tscc', '--duration', 1);
    expect(new Set(frames(path).map(({ rgb }) => rgb.equals(wanted)))).toEqual(new Set([true]));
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
  usePriority();
  const desktop = await new Desktop().withScreen('1920x1080x24');
  const terminal = await Terminal.open(desktop, [
    '--source',
    'screenshot',
    '--audio',
    'none',
    '--output-dir',
    '.',
  ]);
  terminal.press('v');
  await terminal.shows(/source +screenshot[^]*only a few times a second/);
  terminal.press('f');
  await terminal.shows('does not tell where the pointer is');
  terminal.press('r');
  await terminal.shows(/RECORDING +00:(0[4-9]|[1-5]\d)/);
  const [, real] = await terminal.shows(/real +(\d+\.\d)/);
  terminal.press('s', 'q');
  await terminal.exited();
  expect(Number(real)).toBeGreaterThan(0);
  expect(Number(real)).toBeLessThan(20);
  expect(readdirSync(desktop.home).filter((name) => /\.(png|avi)$/.test(name))).toHaveLength(2);
});

test('ffmpeg follows a live change of fps; its death finishes the file, and ours ends it', async () => {
  const desktop = await new Desktop().withScreen();
  await desktop.scene('clock', 16);
  const path = desktop.path('a.avi');
  const recorder = await desktop.recording('--source', 'ffmpeg', '-o', path, '--audio', 'none');
  await desktop.output('ctl', 'fps', 10);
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
