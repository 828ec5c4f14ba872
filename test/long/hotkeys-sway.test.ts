import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { resultOf } from '../support/desktop.js';
import { colourError } from '../support/measure.js';
import { decodeAll, frames } from '../support/media.js';
import { pollEvery, until } from '../support/processes.js';
import { SwayDesktop } from '../support/sway.js';
import { Terminal } from '../support/terminal.js';
import { endTakesLater } from '../support/toggle.js';

const press = (desktop, key) => desktop.run('wtype', '-M', 'ctrl', '-M', 'alt', '-k', key);

/** Whether sway has one of our bindings for this key. Asking removes it. */
const hadOurs = async (desktop, key) =>
  (await desktop.start('swaymsg', ['--', `unbindsym --inhibited Ctrl+Mod1+${key}`]).exited).code === 0;

test("hotkeys work in record, and the user's own bindings stay theirs, also after a reload", async () => {
  const desktop = await SwayDesktop.open(['mode 160x120'], {
    config: ['set $both Control+Mod1', 'include ~/*.keys'],
    files: { 'my.keys': 'bindsym --locked {\n  $both+s exec touch ~/from-config\n}' },
  });
  desktop.env.HOME = desktop.folder;
  desktop.run('swaymsg', 'bindsym Ctrl+Mod1+p exec touch ~/from-swaymsg');
  const pressesTheirs = async (key, name) => {
    press(desktop, key);
    await until(name, () => existsSync(join(desktop.folder, name)));
    rmSync(join(desktop.folder, name));
  };
  const first = await desktop.recording('-o', 'a.avi', '--hotkey-record', 'ctrl+alt+r');
  await pressesTheirs('s', 'from-config');
  await pressesTheirs('p', 'from-swaymsg');
  expect((await desktop.json('ctl', 'status')).state).toBe('recording');
  press(desktop, 'r');
  decodeAll((await resultOf(first)).path);
  expect(readdirSync(desktop.home).filter((name) => name.endsWith('.png'))).toEqual([]);
  expect(await hadOurs(desktop, 'r')).toBe(false);
  await pressesTheirs('p', 'from-swaymsg');

  const second = await desktop.recording('-o', 'b.avi', '--hotkey-record', 'ctrl+alt+r');
  desktop.run('swaymsg', 'reload');
  await pollEvery(300, 'the key to work again', () => (press(desktop, 'r'), !second.running));
});

test('the TUI takes the keys, a second recorder leaves them alone, and a kill gives them back', async () => {
  const desktop = await SwayDesktop.open(['mode 160x120']);
  const terminal = await Terminal.open(desktop, ['--audio', 'none'], { size: [120, 50] });
  terminal.press('?');
  await terminal.shows('ctrl+alt+r');
  terminal.press('Escape');
  await desktop.record('--duration', 0.3);
  press(desktop, 'r');
  await terminal.shows('RECORDING');
  expect(await hadOurs(desktop, 'z')).toBe(true);
  const events = desktop.start('swaymsg', ['-m', '-t', 'subscribe', '["binding"]']);
  await pollEvery(200, 'the subscription', () => (press(desktop, 'm'), events.stdout));
  process.kill(terminal.pid, 'SIGKILL');
  await pollEvery(300, 'the last key to be free', () => {
    const isFree = events.stdout === '';
    events.stdout = '';
    press(desktop, 'm');
    return isFree;
  });
  expect(await hadOurs(desktop, 'r')).toBe(false);
});

const hasColour = ({ rgb }, colour) =>
  Array.from({ length: rgb.length / 3 }).some(
    (_, i) => colourError(rgb.subarray(3 * i, 3 * i + 3), colour) < 12,
  );
const [RED, AMBER, GREEN] = [
  [255, 48, 48],
  [255, 176, 32],
  [0, 255, 0],
];

test("a take shows as a dot in swaybar's tray, which a click stops", async () => {
  const desktop = await SwayDesktop.open(['mode 320x120'], {
    hasBus: true,
    config: ['bar {', 'position top', 'height 28', '}'],
  });
  const mouse = desktop.mouse(320, 120);
  const recorder = await desktop.recording('-o', 'a.avi');
  await until('a red dot', () => hasColour(desktop.grim(), RED));
  await desktop.output('ctl', 'pause');
  await until('an amber dot', () => hasColour(desktop.grim(), AMBER));
  mouse.drag([305, 14], [305, 14]);
  await resultOf(recorder);
  await until('no dot', () => !hasColour(desktop.grim(), AMBER));
});

test('toggle tells the desktop of a failure and of the file, and its notice of the start is not in the take', async () => {
  const desktop = endTakesLater(await SwayDesktop.open(['mode 400x200'], { hasBus: true }));
  desktop.start('mako', ['--background-color', '#00ff00']);
  const calls = desktop.start('dbus-monitor', ['member=Notify']);
  await pollEvery(200, 'mako', async () => (await desktop.start('makoctl', ['list']).exited).code === 0);
  await desktop.output('toggle', '-o', 'a<b>.avi');
  await calls.says(/Recording starts/);
  const path = (await desktop.output('toggle')).trim();
  expect(frames(path).filter((frame) => hasColour(frame, GREEN))).toEqual([]);
  await calls.says(/Saved[^]*a&lt;b&gt;\.avi/);
  await until('the notification', () => hasColour(desktop.grim(), GREEN));
  for (const flags of [['--fsp'], ['--monitor', 'DP-9']])
    expect((await desktop.krut('toggle', ...flags).exited).code).toBe(2);
  await calls.says(/toggle failed[^]*--fsp[^]*toggle failed[^]*no monitor "DP-9"/);
});
