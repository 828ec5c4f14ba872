import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { clockFrames, colourError, largest, toneOffsets } from '../support/measure.js';
import { decodeAll, frames, image, packets, probe, recordFor, sound } from '../support/media.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';
import { until } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';

const OUT = ['-o', 'out/a.avi'];

test('r, space and the fps keys make one file with the tone on the flash', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  const terminal = await Terminal.open(desktop, [...OUT, '--audio', 'system']);
  const path = desktop.path('out/a.avi');
  await terminal.shows(/L ■+.* -8 dB[^]*R ■+.* -8 dB/);
  await terminal.shows(/640x480\+0\+0[^]*drift -?\d+ ms/);

  terminal.press('r');
  await terminal.shows(
    /RECORDING {2}00:02[^]*real +(29|30)\.\d[^]*part 1[^]*a\.avi[^]*size [\d.]+ [kM]B +[\d.]+ MB\/min[^]*left, /,
  );
  terminal.press('Space');
  await terminal.shows('PAUSED');
  terminal.press('Space', '+');
  await terminal.shows(/RECORDING[^]*fps +60/);
  await recordFor(path, 2.2);
  terminal.press('-', '-', '-');
  await terminal.shows(/fps +15/);
  await recordFor(path, 2.5);
  terminal.press('r');
  await terminal.shows(/READY[^]*▸ a\.avi[^]*Saved ~\/out\/a\.avi/);

  expect(readdirSync(desktop.path('out'))).toEqual(['a.avi']);
  const slots = packets(path).map(({ slot }) => slot);
  const gaps = slots
    .slice(1)
    .map((slot, i) => slot - slots[i])
    .join('');
  expect(gaps).toMatch(/2{10}.*1{10}.*4{10}/);
  const offsets = toneOffsets(path);
  expect(offsets.length).toBeGreaterThanOrEqual(5);
  expect(largest(offsets.map(({ offsetMs }) => offsetMs))).toBeLessThan(20);
});

test('quality, cursor and mute change within the file, and keys sent together all count', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  await Promise.all([
    desktop.scene('still', 'noise', '320x480+320+0'),
    desktop.scene('tone', 'room', 500, 'steady'),
  ]);
  desktop.run('xsetroot', '-solid', '#808080');
  desktop.pointAt(100, 100);
  const terminal = await Terminal.open(desktop, [...OUT, '--cursor', 'black']);
  const path = desktop.path('out/a.avi');
  terminal.press('r');
  await recordFor(path, 0.7);
  terminal.type('[[[[[[[[[[mu');
  await terminal.shows(/MUTED[^]*quality 30[^]*cursor +white[^]*muted/);
  await recordFor(path, 1);
  terminal.press('q');
  expect(await terminal.exited()).toEqual({ code: 0, restored: true });
  expect(terminal.text).toContain(path);

  const all = frames(path);
  const [first, last] = [all[0], all.at(-1)];
  expect(last.size).toBeLessThan(first.size / 2);
  expect([first.at(103, 108)[1] < 50, last.at(103, 108)[1] > 200]).toEqual([true, true]);
  const samples = sound(path);
  expect([largest(samples.subarray(4800, 24_000)) > 0.35, largest(samples.subarray(-24_000))]).toEqual([
    true,
    0,
  ]);
});

test('f makes the area follow the pointer across monitors, and its frame is never in the picture', async () => {
  const desktop = await new Desktop().withScreen('1000x600x24');
  desktop.run('xrandr', '--setmonitor', 'A', '500/1x600/1+0+0', 'screen');
  desktop.run('xrandr', '--setmonitor', 'B', '500/1x600/1+500+0', 'none');
  await desktop.scene('still', 'gradient');
  desktop.pointAt(180, 140);
  const terminal = await Terminal.open(desktop, [
    ...OUT,
    '--area',
    '320x240+20+20',
    '--cursor',
    'none',
    '--audio',
    'none',
  ]);
  const path = desktop.path('out/a.avi');
  const frameColourAt = async (x, y) =>
    image((await desktop.krut('snapshot', '--no-config', '--cursor', 'none').exited).stdout.trim()).at(x, y);

  terminal.press('r', 'f');
  await terminal.shows(/follow +on/);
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

test('f says why a whole desktop cannot move', async () => {
  const terminal = await Terminal.open(await new Desktop().withScreen());
  terminal.press('f');
  await terminal.shows(/follow +off[^]*nowhere to move/);
  expect(terminal.text).toContain('READY');
});

test('s saves the exact pixels, and leaves no gap in a recording', async () => {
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

test('x asks first, and deletes only on y', async () => {
  const desktop = new Desktop();
  const terminal = await Terminal.open(desktop, ['--source', 'demo', ...OUT]);
  terminal.press('r', 'x');
  await terminal.shows('Delete this recording?');
  terminal.press('n', 'r');
  await terminal.shows('Saved ~/out/a.avi');
  terminal.press('r');
  await terminal.shows('a_2.avi');
  terminal.press('x', 'y');
  await terminal.shows('discarded');
  expect(readdirSync(desktop.path('out'))).toEqual(['a.avi']);
  decodeAll(desktop.path('out/a.avi'));
});

test('the timer counts down, can be cancelled, and stops at its length', async () => {
  const desktop = new Desktop();
  const terminal = await Terminal.open(desktop, ['--source', 'demo', ...OUT]);
  terminal.press('t', 'Enter', '1:30', 'Enter', 'Down', 'Down', 'Down', 'Enter', '1.5S', 'Enter', 'Escape');
  await terminal.shows(/starts after 1m30s, stops after 1.5s[^]*Preview/);
  terminal.press('r');
  await terminal.shows(/STARTS IN {2}01:2\d/);
  terminal.press('r');
  await terminal.shows(/READY[^]*Cancelled/);
  expect(readdirSync(desktop.path('out'))).toEqual([]);
  terminal.press('t', 'Enter', '2', 'Enter', 'r');
  await terminal.shows('STARTS IN');
  await terminal.shows('Saved ~/out/a.avi');
  expect(probe(desktop.path('out/a.avi')).seconds).toBe(1.5);
});

test('hotkeys work from any window, with the lock keys on, and can be changed', async () => {
  const desktop = await new Desktop().withScreen();
  const terminal = await Terminal.open(desktop, [
    ...OUT,
    '--audio',
    'none',
    '--area',
    '200x200',
    '--hotkey-pause',
    'f9',
  ]);
  const press = (key) => desktop.run('xdotool', 'key', key);
  terminal.press('?', 'PageDown');
  await terminal.shows('From any window');
  terminal.press('Escape');
  press('ctrl+alt+r');
  await terminal.shows('RECORDING');
  press('Num_Lock');
  press('F9');
  await terminal.shows('PAUSED');
  press('Caps_Lock');
  expect(desktop.run('xset', 'q')).toMatch(/Caps Lock: +on.*Num Lock: +on/);
  // By keycode, so that xdotool adds no modifier of its own: these are f, s and r.
  press('ctrl+alt+41');
  await terminal.shows(/follow +on/);
  press('ctrl+alt+39');
  await terminal.shows('.png');
  press('ctrl+alt+27');
  await terminal.shows('Saved ~/out/a.avi');

  const second = await Terminal.open(desktop, [
    '--audio',
    'none',
    '--hotkey-snapshot',
    'none',
    '--hotkey-follow',
    'super+f',
  ]);
  await second.shows('Another program holds the hotkey ctrl+alt+r. Press o to change it.');
});
