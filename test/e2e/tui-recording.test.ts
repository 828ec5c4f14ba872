import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { largest } from '../support/measure.js';
import { decodeAll, frames, recordFor, sound } from '../support/media.js';
import { usePriority } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';

const OUT = ['-o', 'out/a.avi'];

test('quality, cursor and mute change within the file, and keys sent together all count', async () => {
  usePriority();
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
  await terminal.shows(/MUTED[^]*muted[^]*quality 30 +cursor white/);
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
  terminal.press('?', 'PageDown', 'PageDown');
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
  await terminal.shows('follows the mouse');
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
  await second.shows(/Another program holds the hotkeys ctrl\+alt\+r, [^]*Press o/);
});
