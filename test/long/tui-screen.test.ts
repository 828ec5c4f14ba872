import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { probe, recordFor } from '../support/media.js';
import { until } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';

const DEMO = ['--source', 'demo', '-o', 'a.avi'];
const CONFIG = '.config/krut-tui/config.json';

const stored = (desktop) =>
  existsSync(desktop.path(CONFIG)) ? JSON.parse(readFileSync(desktop.path(CONFIG), 'utf8')) : {};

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

test('NO_COLOR gives no colour, and a plain locale only ASCII', async () => {
  const terminal = await Terminal.open(new Desktop(), DEMO, { env: { NO_COLOR: '1', LANG: 'C' } });
  terminal.press('r', 's');
  await terminal.shows(/\* RECORDING[^]*L #+(?=[^]*@@@@)[^]*\.png/);
  expect(terminal.text).toMatch(/^[ -~\n]+$/);
  const styles = [...terminal.styledText.matchAll(/\[([\d;]+)m/g)].flatMap(([, codes]) => codes.split(';'));
  expect(styles).toContain('7');
  expect(styles.filter((code) => !['0', '1', '2', '7', '39', '49'].includes(code))).toEqual([]);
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
  expect(stored(desktop)).toEqual({});
  await (await Terminal.open(desktop, ['--audio', 'none'])).shows('200x150+201+151');
});
