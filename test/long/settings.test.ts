import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { Terminal } from '../support/terminal.js';

const CONFIG = '.config/krut-tui/config.json';

const stored = (desktop) =>
  existsSync(desktop.path(CONFIG)) ? JSON.parse(readFileSync(desktop.path(CONFIG), 'utf8')) : {};

test('settings are changed by typing and from device lists, and last; flags do not', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  const terminal = await Terminal.open(desktop, ['--quality', '33']);
  const goTo = (key) => terminal.press('/', key, 'Enter');
  terminal.press('o');
  goTo('fps');
  terminal.press('Enter', 'quick', 'Enter');
  await terminal.shows('fps cannot be "quick". Use a number from 0.001 to 240.');
  terminal.press('C-u', '25', 'Enter');
  goTo('audio');
  terminal.press('Enter');
  await terminal.shows(/Monitor of Speakers +speakers\.monitor/);
  terminal.press('Down', 'Down', 'Down', 'Down', 'Down', 'Enter');
  await terminal.shows(/audio +speakers\.monitor/);
  goTo('area');
  terminal.press('Enter', '5000x5000', 'Enter');
  await terminal.shows(/READY[^]*area +whole desktop[^]*reaches outside the desktop/);
  terminal.press('/', '*', 'Enter');
  await terminal.shows(/1\/3[^]*▸\*audio.*\n.*\*fps +25.*\n.*\*quality +33[^]*Default:[^]*mic\./);
  terminal.press('q');
  await terminal.exited();
  expect(stored(desktop)).toEqual({ version: 1, fps: '25' });

  await (await Terminal.open(desktop)).shows(/Monitor of[^]*25 fps +quality 80/);
  expect(await desktop.record('--duration', 0.2)).toMatchObject({ fps: 25, audio: [] });
  expect(await desktop.record('--duration', 0.2, '--fps', 10)).toMatchObject({ fps: 10 });
  expect(await desktop.record('--duration', 0.2, '--no-config')).toMatchObject({
    fps: 30,
  });
});

test('an area of the demo picture is not remembered, though other changes are', async () => {
  const desktop = new Desktop();
  const terminal = await Terminal.open(desktop, ['--source', 'demo']);
  terminal.press('a', 'p', 'Enter', ']');
  await terminal.shows(/854x480[^]*quality 85/);
  terminal.press('q');
  await terminal.exited();
  await (await Terminal.open(desktop, ['--source', 'demo'])).shows(/1280x720[^]*quality 85/);
});
