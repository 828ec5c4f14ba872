import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { image } from '../support/media.js';
import { Terminal } from '../support/terminal.js';

const DEMO = ['--source', 'demo', '-o', 'a.avi'];
const CONFIG = '.config/krut-tui/config.json';

test.each([
  ['{\n"mask": "9x9"\n"audio": "none"}', /line\s+3,\s+column\s+1:\s+comma\s+expected/],
  ['{"masks": "9x9"}', /nearest\s+is\s+"mask"/],
])('with the settings %j nothing records, until --no-config says so', async (text, fault) => {
  const desktop = new Desktop();
  mkdirSync(desktop.path('.config/krut-tui'), { recursive: true });
  writeFileSync(desktop.path(CONFIG), text);
  const terminal = new Terminal(desktop, DEMO, { size: [300, 24] });
  expect((await terminal.exited()).code).toBe(1);
  expect(terminal.text).toMatch(fault);
  for (const command of [
    ['record', ...DEMO],
    ['snapshot', '--source', 'demo'],
    ['config', 'list'],
  ])
    expect(await desktop.krut(...command).exited).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(fault),
    });
  expect([readFileSync(desktop.path(CONFIG), 'utf8'), existsSync(desktop.path('a.avi'))]).toEqual([
    text,
    false,
  ]);
  expect((await desktop.record(...DEMO, '--no-config', '--duration', 0.1)).files).toHaveLength(1);
});

test('masks add up, and only --no-mask and a reset drop stored ones', async () => {
  const desktop = await new Desktop().withScreen('40x10x24');
  desktop.run('xsetroot', '-solid', 'white');
  const hidden = async (...args) => {
    const picture = image((await desktop.json('snapshot', '--cursor', 'none', ...args)).path);
    return [0, 10, 20, 30].filter((x) => picture.at(x, 0)[0] === 0);
  };
  await desktop.output('config', 'set', 'mask', '5x5+0+0');
  await desktop.output('config', 'set', 'mask', '5x5+10+0');
  expect(await hidden('--mask', '5x5+20+0')).toEqual([0, 10, 20]);
  expect(await hidden('--mask', '5x5+20+0', '--no-mask', '--mask', '5x5+30+0')).toEqual([20, 30]);
  await desktop.output('config', 'reset', 'mask');
  expect(await hidden()).toEqual([]);
});

test('keys, the timer and the area are remembered by the TUI, and reach no script', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  const terminal = await Terminal.open(desktop);
  terminal.press(
    '-',
    'i',
    'a',
    'n',
    'C-u',
    '200x100+8+8',
    'Enter',
    'Enter',
    't',
    '/',
    'duration',
    'Enter',
    'Enter',
    '0.2',
    'Enter',
  );
  await terminal.shows(/duration +200ms/);
  terminal.press('C-c');
  await terminal.exited();
  expect(existsSync(desktop.path(CONFIG))).toBe(false);
  const result = await desktop.record('--', 'sleep', 1);
  expect(result).toMatchObject({ fps: 30, width: 640, audio: [] });
  expect(result.durationSeconds).toBeGreaterThan(0.9);

  const again = await Terminal.open(desktop);
  await again.shows(/200x100[^]*25 fps/);
  await again.shows('Microphone');
  await desktop.output('config', 'set', 'fps', 30);
  await (await Terminal.open(desktop)).shows(/200x100[^]*30 fps/);
});

test('a stored duration that cuts a command short is named', async () => {
  const desktop = new Desktop();
  await desktop.output('config', 'set', 'duration', 0.2);
  const { stderr, warnings } = await desktop.record(
    ...DEMO,
    '--',
    'sh',
    '-c',
    'until grep -q idx1 a.avi; do sleep 0.1; done; sleep 1',
  );
  expect(stderr).toContain('stops after the stored duration of 200ms');
  expect(warnings).toEqual([expect.stringContaining('before the command ended')]);
});

test('config sets, gets, lists and resets', async () => {
  const desktop = new Desktop();
  const config = async (...args) => {
    const { code, stdout, stderr } = await desktop.krut('config', ...args).exited;
    return code === 0 ? stdout : `${code} ${stderr}`;
  };
  expect(await config('path')).toBe(`${desktop.path(CONFIG)}\n`);
  await config('set', 'Max-File-Size', '1,5 GiB');
  await config('set', 'area', '-1920,0 640x480');
  expect([await config('get', 'max-file-size'), await config('get', 'fps')]).toEqual(['1536MiB\n', '30\n']);
  expect(await config('list')).toMatch(/^area +-1920,0 640x480 {2}\(stored\)$/m);
  expect(await config('set', 'fps', '0')).toMatch(/^2 .*from 0.001 to 240/);
  expect(await config('set', 'colour', 'red')).toMatch(/^2 .*no setting "colour"/);
  await config('reset', 'area');
  expect(JSON.parse(await config('list', '--json'))).toMatchObject({
    area: null,
    'max-file-size': '1536MiB',
  });
  await config('reset');
  expect(await config('get', 'max-file-size')).toBe('4GB\n');
});
