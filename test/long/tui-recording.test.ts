import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { clockFrames, colourError, largest } from '../support/measure.js';
import { frames, image, probe, recordFor } from '../support/media.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';
import { until, usePriority } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';

const OUT = ['-o', 'out/a.avi'];

test('f makes the area follow the pointer across monitors, and its frame is never in the picture', async () => {
  usePriority();
  const desktop = await new Desktop().withScreen('1000x600x24');
  desktop.run('xrandr', '--setmonitor', 'A', '500/1x600/1+0+0', 'screen');
  desktop.run('xrandr', '--setmonitor', 'B', '500/1x600/1+500+0', 'none');
  await desktop.scene('still', 'gradient');
  desktop.pointAt(180, 140);
  const terminal = await Terminal.open(desktop, [
    ...OUT,
    '--area',
    '320x240+20+20',
    '--codec',
    'tscc',
    '--cursor',
    'none',
    '--audio',
    'none',
  ]);
  const path = desktop.path('out/a.avi');
  const frameColourAt = async (x, y) =>
    image((await desktop.krut('snapshot', '--no-config', '--cursor', 'none').exited).stdout.trim()).at(x, y);

  terminal.press('r', 'f');
  await terminal.shows('follows the mouse');
  await recordFor(path, 0.3);
  expect(await frameColourAt(19, 100)).toEqual([255, 48, 48]);
  desktop.pointAt(700, 300);
  await terminal.shows('320x240+540+180');
  await until('the frame to return', async () => (await frameColourAt(539, 200)).join() === '255,48,48');
  desktop.pointAt(999, 599);
  await terminal.shows('320x240+680+360');
  await recordFor(path, 0.4);
  terminal.press('q');
  await terminal.exited();

  const all = frames(path);
  // The gradient tells where each frame was taken.
  const xs = all.map((frame) => 4 * frame.at(160, 120)[0] - 160);
  expect(colourError([xs[0], xs.at(-1)], [20, 680])).toBeLessThan(12);
  expect(xs.filter((x, i) => x < xs[i - 1] - 12)).toEqual([]);
  expect(xs.filter((x) => x > 50 && x < 510).length).toBeGreaterThan(6);
  // Its blue is 128 everywhere, and the frame's is not.
  expect(
    all
      .filter(({ rgb }) => rgb.some((value, i) => i % 3 === 2 && Math.abs(value - 128) > 15))
      .map(({ slot }) => slot),
  ).toEqual([]);
});

test('f on the whole desktop follows with a smaller area, or says why not while recording', async () => {
  const desktop = await new Desktop().withScreen();
  const terminal = await Terminal.open(desktop, ['--audio', 'none']);
  await terminal.shows('640x480');
  terminal.press('f');
  await terminal.shows(/320x240\+.*follows the mouse/);
  terminal.press('f');
  await terminal.shows(/whole desktop +640x480 +│/);
  terminal.press('r');
  await terminal.shows('RECORDING');
  terminal.press('f');
  await terminal.shows(/^(?![^]*follows the mouse)[^]*nowhere to move\. Press z/);
});

test('s saves the exact pixels, and leaves no gap in a recording', async () => {
  usePriority();
  const desktop = await new Desktop().withScreen();
  await desktop.scene('still', 'noise');
  await desktop.scene('clock');
  const terminal = await Terminal.open(desktop, [...OUT, '--cursor', 'none', '--audio', 'none']);
  const path = desktop.path('out/a.avi');
  terminal.press('r');
  await recordFor(path, 0.5);
  terminal.press('s', 's');
  await terminal.shows('1/2');
  await recordFor(path, 0.5);
  terminal.press('C-c');
  expect(await terminal.exited()).toEqual({ code: 0, restored: true });

  const pictures = readdirSync(desktop.path('out')).filter((name) => name.endsWith('.png'));
  expect(pictures).toHaveLength(2);
  const belowClock = image(desktop.path('out', pictures[0])).rgb.subarray(32 * 640 * 3);
  expect(belowClock.equals(rgbOf(PATTERNS.noise, { y: 32, width: 640, height: 448 }))).toBe(true);
  const shown = clockFrames(path);
  expect(largest(shown.slice(1).map(({ shownMs }, i) => shownMs - shown[i].shownMs))).toBeLessThan(150);
});

test('the timer counts down, can be cancelled, and stops at its length', async () => {
  const desktop = new Desktop();
  const terminal = await Terminal.open(desktop, ['--source', 'demo', ...OUT]);
  terminal.press('t', 'Enter', '1:30', 'Enter', 'Down', 'Down', 'Down', 'Enter', '1.5S', 'Enter', 'Escape');
  await terminal.shows(/starts after 1m30s, stops after 1.5s[^]*Preview/);
  terminal.press('r');
  await terminal.shows(/STARTS IN {2}01:[0-2]\d/);
  terminal.press('r');
  await terminal.shows(/READY[^]*Cancelled/);
  expect(readdirSync(desktop.path('out'))).toEqual([]);
  terminal.press('t', 'Enter', '2', 'Enter', 'r');
  await terminal.shows('STARTS IN');
  await terminal.shows('Saved ~/out/a.avi');
  expect(probe(desktop.path('out/a.avi')).seconds).toBe(1.5);
});
