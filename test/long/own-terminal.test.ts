import { expect, test } from 'vitest';
import { BIN, Desktop } from '../support/desktop.js';
import { largest } from '../support/measure.js';
import { frames, image, probe, recordFor } from '../support/media.js';
import { pollEvery } from '../support/processes.js';
import { snapshot } from '../support/snapshots.js';
import { withWindowManager } from '../support/windows.js';

/** Each look starts xprop. */
const until = (what, probe) => pollEvery(250, what, probe);
const OPTIONS = ['--audio', 'none', '--cursor', 'none', '--codec', 'mjpeg', '--fps', '10', '-o', 'a.avi'];

/** Opens a red xterm, which stays after the program has ended. */
async function inXterm(desktop, ...args) {
  const script = '"$@"; printf "\\033]2;ended\\007"; exec cat';
  const program = ['sh', '-c', script, 'sh', process.execPath, BIN, ...args];
  const { pid } = desktop.start('xterm', [
    '-ti',
    'vt340',
    '-bg',
    'red',
    '-geometry',
    '70x24+0+0',
    '-e',
    ...program,
  ]);
  const ids = () => desktop.run('xprop', '-root', '_NET_CLIENT_LIST').match(/0x\w+/g) ?? [];
  const isOurs = (id) => desktop.run('xprop', '-id', id, '_NET_WM_PID').endsWith(`= ${pid}\n`);
  const id = await until('the xterm', () => ids().find(isOurs));
  const press = (key) => desktop.run('xdotool', 'windowactivate', '--sync', id, 'key', key);
  const has = (text) =>
    until(`the xterm to have ${text}`, () =>
      desktop.run('xprop', '-id', id, 'WM_STATE', 'WM_NAME').includes(text),
    );
  return { has, press };
}

async function managedDesktop() {
  const desktop = await new Desktop().withScreen('480x400x24');
  await withWindowManager(desktop);
  return desktop;
}

test('--skip-idle ignores the TUI on the recorded screen, and a blinking caret beside it', async () => {
  const desktop = await managedDesktop();
  desktop.start('xterm', ['-bc', '-ah', '-geometry', '20x2+0+330', '-e', 'cat']);
  await until('the caret', () => desktop.run('xprop', '-root', '_NET_CLIENT_LIST').includes('0x'));
  const terminal = await inXterm(desktop, '--skip-idle', '1.2', '--duration', '8', ...OPTIONS);
  await terminal.has('"krut-tui"');
  terminal.press('r');
  await terminal.has('krut-tui is recording');
  await terminal.has('"krut-tui"');
  terminal.press('q');
  await terminal.has('ended');
  expect(Number(probe(desktop.path('a.avi')).video.duration)).toBeLessThan(6.5);
});

test('no frame or snapshot holds a sharp preview of the screen, though the terminal has one before and after', async () => {
  const desktop = await new Desktop().withScreen('640x400x24');
  await withWindowManager(desktop);
  desktop.run('xsetroot', '-solid', '#8040c0');
  const terminal = await inXterm(
    desktop,
    '--audio',
    'none',
    '--cursor',
    'none',
    '--codec',
    'tscc',
    '-o',
    'a.avi',
  );
  // This terminal has 16 colours, so its half blocks are grey, and only an image shows the desktop's purple.
  const isSharp = (picture) =>
    Array.from({ length: 300 * 40 }, (_, i) => picture.at(i % 300, 240 + Math.floor(i / 300))).some(
      (rgb) => largest(rgb.map((value, i) => value - [0x80, 0x40, 0xc0][i])) < 24,
    );
  const showsImage = () =>
    until('an image', async () => isSharp(await snapshot(desktop, '--cursor', 'none')));
  await showsImage();
  terminal.press('r');
  await recordFor(desktop.path('a.avi'), 1.2);
  terminal.press('r');
  await showsImage();
  expect(frames(desktop.path('a.avi')).filter(isSharp)).toHaveLength(0);
  expect(isSharp(image((await desktop.output('ctl', 'snapshot')).trim()))).toBe(false);
  await showsImage();
});

test('--minimise keeps the terminal out of every frame, and the hotkey stops and brings it back', async () => {
  const desktop = await managedDesktop();
  const terminal = await inXterm(desktop, 'record', '--minimise', ...OPTIONS);
  await terminal.has('Iconic');
  await recordFor(desktop.path('a.avi'), 0.3);
  desktop.run('xdotool', 'key', 'ctrl+alt+r');
  await terminal.has('ended');
  await terminal.has('Normal');
  const brightest = frames(desktop.path('a.avi')).map(({ rgb }) => rgb.reduce((a, b) => Math.max(a, b)));
  expect(largest(brightest)).toBeLessThan(20);
});

test('with no terminal to minimise, the flag is refused and the stored setting says so first', async () => {
  const desktop = await new Desktop().withScreen('160x120x24');
  expect((await desktop.krut('record', '--minimise', ...OPTIONS).exited).code).toBe(2);
  await desktop.output('config', 'set', 'minimise', 'on');
  const { stderr } = await desktop.record('--duration', 0.1, ...OPTIONS);
  expect(stderr).toMatch(/cannot be minimised: its window was not found.*\nRecording/s);
});
