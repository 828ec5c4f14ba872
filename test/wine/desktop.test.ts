import { expect, test } from 'vitest';
import { BIN, resultOf } from '../support/desktop.js';
import { frames, recordFor } from '../support/media.js';
import { Terminal } from '../support/terminal.js';
import { NODE, toWindows, WINE } from './wine-paths.js';
import { expectColours, quarters, WineDesktop } from './wine.js';

const CTRL_ALT_R = [0x11, 0x12, 0x52];

test('a hotkey stops record, and toggle starts and stops a take', async () => {
  const desktop = await WineDesktop.open();
  const order = await desktop.painter(100, 80);
  const recorder = await desktop.recording('-o', 'a.avi');
  await recorder.says(/ctrl\+alt\+r stops it/);
  await order('press', ...CTRL_ALT_R);
  expect((await resultOf(recorder)).files).toHaveLength(1);

  await desktop.output('toggle', '-o', 'b.avi');
  expect(await desktop.output('toggle')).toMatch(/b\.avi\n$/);
  expectColours(frames(desktop.path('b.avi'))[0], quarters(100, 80));
});

test('--window follows its window, shows nothing of what covers it, and ends when it closes', async () => {
  const desktop = await WineDesktop.open();
  const order = await desktop.painter(100, 80, 'Отчёт');
  const path = desktop.path('a.avi');
  const recorder = await desktop.recording(
    '-o',
    'a.avi',
    '--window',
    'отч',
    '--codec',
    'tscc',
    '--cursor',
    'none',
  );
  await recordFor(path, 0.5);
  await order('move', 200, 150);
  await desktop.shows(510, 160, [0, 255, 0]);
  await recordFor(path, 0.5);
  await desktop.scene('still', 'noise', '100x60+210+160');
  await recordFor(path, 0.5);
  await order('close');
  expect((await resultOf(recorder)).warnings.at(-1)).toMatch(/window was closed/);
  const all = frames(path);
  expect([all[0].width, all[0].height]).toEqual([320, 240]);
  expectColours(all[0], quarters(0, 0));
  expectColours(all.at(-8), quarters(0, 0).slice(1));
  for (const frame of all) expect(frame.at(50, 40).slice(1)).toEqual([0, 0]);
});

test('the TUI starts, and its hotkey records', async () => {
  const desktop = await WineDesktop.open();
  const order = await desktop.painter(100, 80);
  const command = [
    'sh',
    '-c',
    '"$@"; echo "code $?"; sleep 600',
    'sh',
    'env',
    `NODE_OPTIONS=${desktop.nodeEnv.NODE_OPTIONS}`,
    WINE,
    NODE,
    toWindows(BIN),
    '--audio',
    'none',
  ];
  const terminal = new Terminal(desktop, [], { command });
  await terminal.shows(/[o○] READY/);
  await order('press', ...CTRL_ALT_R);
  await terminal.shows('RECORDING');
  terminal.press('q');
  await terminal.shows('code 0');
});
