import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { expectFinished, image } from '../support/media.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';
import { passing, until } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';
import { WaylandDesktop } from '../support/wayland.js';

const QUIET = ['--audio', 'none', '--output-dir', '.'];

const made = (desktop, extension) =>
  readdirSync(desktop.home)
    .filter((name) => name.endsWith(extension))
    .map((name) => desktop.path(name));

test('it says what it waits for, takes a refusal, asks again on r, and can be quit while asking', async () => {
  const desktop = await WaylandDesktop.open({ answer: 'wait' });
  const terminal = new Terminal(desktop, QUIET);
  await terminal.shows(/ASKING TO SHARE[^]*Waiting for you to allow sharing/);
  // Keys pressed meanwhile neither hide the answer nor ask a second time.
  terminal.press('s', 'r', 'o');
  await terminal.shows('Settings');
  terminal.press('Escape');
  desktop.tellDialog('refuse');
  await terminal.shows(/FAILED[^]*was refused[^]*Press r/);
  desktop.tellDialog('wait');
  terminal.press('+', 'r');
  await terminal.shows('ASKING TO SHARE');
  await until('a second dialog', () => desktop.count('dialog') >= 2);
  terminal.press('q');
  expect(await terminal.exited()).toMatchObject({ restored: true });
  await desktop.dialog.says(/withdrawn/);
  expect(desktop.count('dialog')).toBe(2);
  expect(made(desktop, '.avi')).toEqual([]);
});

test('preview, snapshots of a still screen, ctl, and a new share', async () => {
  const desktop = await WaylandDesktop.open();
  await desktop.scene('still', 'gradient');
  const terminal = await Terminal.open(desktop, [...QUIET, '--cursor', 'none', '--mask', '10x10+0+0']);
  terminal.press('v');
  await terminal.shows(/shared monitor[^]*source +wayland/);
  await terminal.showsStyled(/8;2;1\d\d;\d+;128m/);
  terminal.press('a', 'm');
  await until('a second dialog', () => desktop.count('dialog') === 2);
  terminal.press('Enter');
  await terminal.shows(/○ READY/);

  /** A serial number is never used again, and a paused stream's link is not active. */
  const links = () =>
    JSON.parse(desktop.run('pw-dump'))
      .filter(({ type }) => type.endsWith(':Link'))
      .map(({ info }) => [info.props['object.serial'], info.state]);
  await until('the new stream', () => links().at(-1)?.[1] === 'active');
  const first = links();
  expect(first).toHaveLength(1);
  const ctl = async (verb) => expect((await desktop.krut('ctl', verb).exited).code).toBe(0);
  for (const verb of ['snapshot', 'toggle', 'snapshot', 'pause', 'snapshot', 'toggle']) await ctl(verb);
  const wanted = rgbOf((x, y) => (x < 10 && y < 10 ? [0, 0, 0] : PATTERNS.gradient(x, y)), {
    width: 640,
    height: 480,
  });
  expect(made(desktop, '.png').map((path) => image(path).rgb.equals(wanted))).toEqual([true, true, true]);
  expectFinished(made(desktop, '.avi')[0]);
  await terminal.shows(/○ READY/);
  terminal.press('r');
  await terminal.shows('RECORDING');
  expect(links()).toEqual(first);
  expect([desktop.count('dialog'), desktop.count('restored')]).toEqual([2, 0]);
});

test.each(['standing by', 'recording'])(
  'a share that is ended while %s is not taken up again unasked',
  async (state) => {
    const desktop = await WaylandDesktop.open();
    const terminal = await Terminal.open(desktop, QUIET);
    if (state === 'recording') {
      terminal.press('r');
      await terminal.shows('RECORDING');
    }
    desktop.tellDialog('end');
    await terminal.shows(/NOT READY[^]*The desktop ended the screen sharing/);
    terminal.press('+', 's');
    await terminal.shows('no snapshot was taken');
    // Three of the recorder's checks for a lost source.
    await passing(1500);
    expect(desktop.count('restored')).toBe(0);
    expect(made(desktop, '.avi').map(expectFinished)).toHaveLength(Number(state === 'recording'));
    terminal.press('r');
    await terminal.shows('RECORDING');
    expect(desktop.count('restored')).toBe(1);
  },
);

test('a window that is asked for while the first dialog is open is asked for next', async () => {
  const desktop = await WaylandDesktop.open({ answer: 'wait' });
  const terminal = new Terminal(desktop, QUIET);
  await terminal.shows('ASKING TO SHARE');
  terminal.press('a', 'w', 'Enter', 'o', '/', 'share', 'Enter');
  await terminal.shows(/share +window/);
  desktop.tellDialog('allow');
  await until('a second dialog', () => desktop.count('dialog') === 2);
  expect(desktop.count('restored')).toBe(0);
});
