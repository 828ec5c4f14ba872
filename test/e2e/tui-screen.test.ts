import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { OPTION_KEYS } from '../../src/config/options.js';
import { BIN, Desktop } from '../support/desktop.js';
import { decodeAll, probe, recordFor } from '../support/media.js';
import { until } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';

const DEMO = ['--source', 'demo', '-o', 'a.avi'];
const CONFIG = '.config/krut-tui/config.json';
const stored = (desktop) =>
  existsSync(desktop.path(CONFIG)) ? JSON.parse(readFileSync(desktop.path(CONFIG), 'utf8')) : {};

test('without a terminal it points to record', async () => {
  const { code, stderr } = await new Desktop().krut().exited;
  expect([code, stderr]).toEqual([2, expect.stringContaining('krut-tui record')]);
});

test('without a display it says why, and d gives the labelled demo for this run only', async () => {
  const desktop = new Desktop();
  const terminal = await Terminal.open(desktop, ['-o', 'a.avi'], { env: { CI: 'true' } });
  await terminal.shows(/NOT READY[^]*DISPLAY is not set[^]*d demo/);
  terminal.press('d', 'r');
  await terminal.shows(/RECORDING.*DEMO.*not your screen/);
  await recordFor(desktop.path('a.avi'), 0.3);
  terminal.press('q');
  expect(await terminal.exited()).toEqual({ code: 0, restored: true });
  expect(probe(desktop.path('a.avi')).video.width).toBe(1280);
  expect(stored(desktop)).toEqual({});
});

test('it fills every size, follows resizes, and keeps state and stop in every view', async () => {
  const terminal = await Terminal.open(new Desktop(), DEMO);
  terminal.press('r');
  for (const [columns, rows] of [
    [160, 50],
    [40, 10],
    [72, 20],
    [50, 40],
    [120, 12],
    [80, 24],
  ]) {
    terminal.resize(columns, rows);
    for (const [key, sign] of [
      ['?', 'Keys'],
      ['o', 'Settings'],
      ['', 'quality'],
    ]) {
      if (key) terminal.press(key);
      await terminal.shows(
        new RegExp(`^(?=.{${columns - 1}}\\n) ● RECORDING(?=[^]*${sign})(.*\\n){${rows - 1}}.*r stop.*\\n$`),
      );
      expect(
        terminal.text.split('\n').filter((line) => /^[╭│╰]/.test(line) && [...line].length !== columns),
      ).toEqual([]);
      terminal.press('Escape');
      await terminal.shows(/\? help/);
    }
  }
  terminal.resize(5, 2);
  await terminal.shows('●');
  terminal.press('q');
  expect((await terminal.exited()).code).toBe(0);
});

test('the preview shows the area in colour before recording, follows it, and p hides it', async () => {
  const desktop = await new Desktop().withScreen();
  desktop.run('xsetroot', '-solid', '#102030');
  const terminal = await Terminal.open(desktop);
  const showsColour = (rgb) => until(`the colour ${rgb}`, () => terminal.styledText.includes(`48;2;${rgb}m`));
  await showsColour('16;32;48');
  await desktop.scene('still', 'grey', '200x133+0+0');
  await showsColour('128;128;128');
  expect(terminal.text).toContain('▀');
  terminal.press('p');
  await until('the preview to go', () => !/48;2;|Preview/.test(terminal.styledText));
});

test('NO_COLOR gives no colour, and a plain locale only ASCII', async () => {
  const terminal = await Terminal.open(new Desktop(), DEMO, { env: { NO_COLOR: '1', LANG: 'C' } });
  terminal.press('r', 's');
  await terminal.shows(/\* RECORDING[^]*@@@@[^]*L #+[^]*\.png/);
  expect(terminal.text).toMatch(/^[ -~\n]+$/);
  const styles = [...terminal.styledText.matchAll(/\[([\d;]+)m/g)].flatMap(([, codes]) => codes.split(';'));
  expect(styles).toContain('7');
  expect(styles.filter((code) => !['0', '1', '2', '7', '39', '49'].includes(code))).toEqual([]);
});

test.each(['SIGINT', 'SIGTERM', 'SIGHUP'])(
  '%s saves the recording and restores the terminal',
  async (signal) => {
    const desktop = new Desktop();
    const terminal = await Terminal.open(desktop, DEMO);
    terminal.press('r');
    await recordFor(desktop.path('a.avi'), 0.3);
    process.kill(terminal.pid, signal);
    expect(await terminal.exited()).toEqual({ code: 0, restored: true });
    expect(readFileSync(desktop.path('a.avi')).includes('idx1')).toBe(true);
  },
);

test('an error in the interface saves the recording, restores the terminal and is shown', async () => {
  const desktop = new Desktop();
  writeFileSync(desktop.path('trip.cjs'), "process.on('SIGUSR2', () => { throw new Error('tripped'); });");
  const terminal = await Terminal.open(desktop, DEMO, { env: { NODE_OPTIONS: '--require ./trip.cjs' } });
  terminal.press('r');
  await recordFor(desktop.path('a.avi'), 0.3);
  process.kill(terminal.pid, 'SIGUSR2');
  expect(await terminal.exited()).toEqual({ code: 1, restored: true });
  expect(terminal.text).toContain('krut-tui: tripped');
  decodeAll(desktop.path('a.avi'));
});

test('Ctrl+Z hands the terminal to the shell, and fg takes it back', async () => {
  const desktop = new Desktop();
  const terminal = new Terminal(desktop, [], {
    command: ['env', 'HISTFILE=/dev/null', 'bash', '--norc', '-i'],
  });
  terminal.press(`'${process.execPath}' '${BIN}' ${DEMO.join(' ')}`, 'Enter');
  await terminal.shows('○ READY');
  terminal.press('r');
  await terminal.shows('RECORDING');
  terminal.press('C-z');
  await terminal.shows('Stopped');
  terminal.press('echo typed-$((6*7))', 'Enter');
  await terminal.shows('typed-42');
  terminal.press('fg', 'Enter');
  await terminal.shows('RECORDING');
  terminal.press('q');
  await terminal.shows(desktop.path('a.avi'));
  terminal.press('echo ended-$?', 'Enter');
  await terminal.shows('ended-0');
  decodeAll(desktop.path('a.avi'));
});

test('enter opens the chosen file by its name alone, whatever that holds', async () => {
  const desktop = new Desktop();
  mkdirSync(desktop.path('bin'));
  writeFileSync(
    desktop.path('bin/xdg-open'),
    '#!/bin/sh\nprintf "%s|%s" "$NODE_ENV" "$1" > "$HOME/opened"\n',
    { mode: 0o755 },
  );
  const name = '$(id) \x1b[2J.avi';
  const terminal = await Terminal.open(desktop, ['--source', 'demo', '-o', name], {
    env: { PATH: `${desktop.path('bin')}:${process.env.PATH}` },
  });
  terminal.press('r', 'r');
  await terminal.shows('▸ $(id) \\u001b[2J.avi');
  terminal.press('s');
  await terminal.shows('1/2');
  terminal.press('Down', 'Enter');
  expect(
    await until(
      'the opener',
      () => existsSync(desktop.path('opened')) && readFileSync(desktop.path('opened'), 'utf8'),
    ),
  ).toBe(`|${desktop.path(name)}`);
});

test('settings are changed by typing and from device lists, and last; flags do not', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  const terminal = await Terminal.open(desktop, ['--quality', '33']);
  const goTo = (key) => terminal.press('Home', ...Array(OPTION_KEYS.indexOf(key)).fill('Down'));
  terminal.press('o');
  goTo('fps');
  terminal.press('Enter', 'quick', 'Enter');
  await terminal.shows('fps cannot be "quick". Use a number from 0.1 to 240.');
  terminal.press('C-u', '25', 'Enter');
  goTo('audio');
  terminal.press('Enter');
  await terminal.shows(/Monitor of Speakers +speakers\.monitor/);
  terminal.press('Down', 'Down', 'Down', 'Down', 'Down', 'Enter');
  await terminal.shows(/audio +speakers\.monitor/);
  await until('the settings to be stored', () => stored(desktop).audio);
  goTo('area');
  terminal.press('Enter', '5000x5000', 'Enter');
  await terminal.shows(/READY[^]*area +whole desktop[^]*reaches outside the desktop/);
  terminal.press('q');
  await terminal.exited();
  expect(stored(desktop)).toEqual({ version: 1, fps: '25', audio: 'speakers.monitor' });

  await (await Terminal.open(desktop)).shows(/fps +25 +quality 80[^]*Monitor of/);
  expect(await desktop.record('--duration', 0.2)).toMatchObject({ fps: 25, audio: ['Monitor of Speakers'] });
  expect(await desktop.record('--duration', 0.2, '--fps', 10)).toMatchObject({ fps: 10 });
  expect(await desktop.record('--duration', 0.2, '--no-config')).toMatchObject({
    fps: 30,
    audio: ['Microphone'],
  });
});

test('a broken settings file is named, and left as it is', async () => {
  const desktop = new Desktop();
  mkdirSync(desktop.path('.config/krut-tui'), { recursive: true });
  writeFileSync(desktop.path(CONFIG), '{ oops');
  const terminal = await Terminal.open(desktop, DEMO);
  await terminal.shows(/broken\s+at\s+line\s+1,\s+column\s+3/);
  terminal.press(']', 'q');
  await terminal.exited();
  expect((await desktop.krut('record', ...DEMO).exited).code).toBe(1);
  expect(readFileSync(desktop.path(CONFIG), 'utf8')).toBe('{ oops');
});

test('config sets, gets, lists and resets', async () => {
  const desktop = new Desktop();
  const config = async (...args) => {
    const { code, stdout, stderr } = await desktop.krut('config', ...args).exited;
    return code === 0 ? stdout : `${code} ${stderr}`;
  };
  expect(await config('path')).toBe(`${desktop.path(CONFIG)}\n`);
  await config('set', 'Max-File-Size', '1.5 GiB');
  await config('set', 'delay', '1:30');
  expect([await config('get', 'max-file-size'), await config('get', 'fps')]).toEqual(['1536MiB\n', '30\n']);
  expect(await config('list')).toMatch(/^delay +1m30s {2}\(stored\)$/m);
  expect(await config('set', 'fps', '0')).toMatch(/^2 .*from 0.1 to 240/);
  expect(await config('set', 'colour', 'red')).toMatch(/^2 .*no setting "colour"/);
  await config('reset', 'delay');
  expect(JSON.parse(await config('list', '--json'))).toMatchObject({
    delay: null,
    'max-file-size': '1536MiB',
  });
  await config('reset');
  expect(await config('get', 'max-file-size')).toBe('4GB\n');
});

test('the area is chosen by monitor, preset, arrows, numbers, click and drag', async () => {
  const desktop = await new Desktop().withScreen('1000x600x24');
  desktop.run('xrandr', '--setmonitor', 'A', '600/1x600/1+0+0', 'screen');
  desktop.run('xrandr', '--setmonitor', 'B', '400/1x300/1+600+0', 'none');
  await desktop.scene('still', 'grey', '120x90+50+60', 'Notes');
  const terminal = await Terminal.open(desktop, ['-o', 'a.avi', '--audio', 'none']);
  const steps = [
    [['a', 'm', 'm'], /400x300\+600\+0[^]*monitor B/],
    [['d', 'p'], '854x480+73+60'],
    [['Left', 'Up', 'S-Left', 'S-Left', '.', 'S-Down'], '814x481+53+40'],
    [['n', '2000x10', 'Enter'], 'reaches outside'],
    [['C-u', '300X200+10+20', 'Enter'], '300x200+10+20'],
    [['w'], 'Click the window', ['mousemove', 70, 70, 'click', 1], /120x90\+50\+60[^]*window Notes/],
    [
      ['g'],
      'Drag a rectangle on',
      ['mousemove', 400, 300, 'mousedown', 1, 'mousemove', 201, 151, 'mouseup', 1],
      '200x150+201+151',
    ],
  ];
  for (const [keys, sign, mouse, result] of steps) {
    terminal.press(...keys);
    await terminal.shows(sign);
    if (mouse) desktop.run('xdotool', ...mouse);
    if (mouse) await terminal.shows(result);
  }
  terminal.press('r');
  await recordFor(desktop.path('a.avi'), 0.2);
  terminal.press('q');
  await terminal.exited();
  expect(probe(desktop.path('a.avi')).video).toMatchObject({ width: 200, height: 150 });
  expect(stored(desktop)).toEqual({ version: 1, area: '200x150+201+151' });
});
