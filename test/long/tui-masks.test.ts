// Masks hold though other programs change the settings or the files around the TUI.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { saveEdit } from '../../dist/pipeline/edit/saved-edit.js';
import { Desktop } from '../support/desktop.js';
import { frames, image } from '../support/media.js';
import { until } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';

const [A, B, C] = ['8x8+0+0', '8x8+20+0', '8x8+40+0'];
const maskedIn = (picture) => [A, B, C].filter((_, i) => picture.at(20 * i + 4, 4)[0] === 0);

async function open(...flags) {
  const desktop = await new Desktop().withScreen('160x120x24');
  desktop.run('xsetroot', '-solid', 'white');
  await desktop.output('config', 'set', 'mask', A);
  return [desktop, await Terminal.open(desktop, ['--audio', 'none', '--codec', 'tscc', ...flags])];
}

async function take(desktop) {
  await desktop.output('toggle');
  return frames((await desktop.output('toggle')).trim())[0];
}

test.each([
  [[], [A, B]],
  [['--no-mask'], [B]],
])('with %j, masks that are stored meanwhile cover the next take and snapshot', async (flags, expected) => {
  const [desktop] = await open(...flags);
  await desktop.output('config', 'set', 'mask', B);
  expect(maskedIn(await take(desktop))).toEqual(expected);
  await desktop.output('config', 'set', 'mask', C);
  expect(maskedIn(image((await desktop.output('ctl', 'snapshot')).trim()))).toEqual([...expected, C]);
});

test.each([
  [[], [B, C]],
  [['--no-mask'], [A, B, C]],
])('with %j, the settings screen replaces only the masks that it showed', async (flags, expected) => {
  const [desktop, terminal] = await open(...flags);
  await desktop.output('config', 'set', 'mask', B);
  terminal.press('o', '/');
  terminal.type('mask');
  terminal.press('Enter', 'Enter');
  terminal.type(C);
  terminal.press('Enter');
  const stored = async () => (await desktop.output('config', 'get', 'mask')).trim().split(',');
  await until('the new mask', async () => (await stored()).includes(C));
  expect(await stored()).toEqual(expected);
  expect(maskedIn(await take(desktop))).toEqual([B, C]);
});

test('nothing is recorded once the settings file is broken', async () => {
  const [desktop] = await open();
  const path = desktop.path('.config/krut-tui/config.json');
  writeFileSync(path, readFileSync(path, 'utf8').replace('"mask"', '"masks"'));
  for (const words of [['toggle'], ['ctl', 'snapshot']])
    expect((await desktop.krut(...words).exited).stderr).toContain('"masks"');
});

test('a mask that is stored during a countdown covers that take', async () => {
  const [desktop, terminal] = await open('--delay', '6s', '-o', 'a.avi');
  terminal.press('r');
  await terminal.shows('STARTS IN');
  const path = desktop.path('.config/krut-tui/config.json');
  writeFileSync(path, readFileSync(path, 'utf8').replace(A, `${A},${B}`));
  await terminal.shows('RECORDING');
  await desktop.output('ctl', 'stop');
  expect(maskedIn(frames(desktop.path('a.avi'))[0])).toEqual([A, B]);
});

test('a later part that has lost its first is not sent without the masks', async () => {
  const desktop = new Desktop();
  const demo = ['--source', 'demo', '--area', '64x48', '--output-dir', 'out'];
  const { files } = await desktop.record(...demo, '--duration', 1, '--max-file-duration', 0.5);
  saveEdit(files[0].path, { mask: [{ box: { x: 0, y: 0, width: 8, height: 8 } }] });
  rmSync(files[0].path);
  const terminal = await Terminal.open(desktop, [...demo, '--audio', 'none']);
  terminal.press('l');
  await terminal.shows('00:00.000 /');
  terminal.press('y', 'f');
  await terminal.shows(/hides\s+parts\s+of\s+the\s+take/);
  expect(readdirSync(desktop.path('out')).filter((name) => name.endsWith('.mp4'))).toEqual([]);
});
