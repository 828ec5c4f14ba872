import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { recordMarked } from '../support/marked-movies.js';
import { frames } from '../support/media.js';
import { greyOf } from '../support/mp4.js';
import { showsFrame, showsGrey, writeAged } from '../support/player.js';
import { Terminal } from '../support/terminal.js';

const ARGS = [
  '--source',
  'demo',
  '--area',
  '64x64',
  '--fps',
  '1',
  '--audio',
  'none',
  '--no-preview',
  '--output-dir',
  'out',
];

async function openEditor(desktop) {
  const terminal = await Terminal.open(desktop, ARGS);
  terminal.press('l');
  await terminal.shows(/▸ a.avi[^]*00:00.000 \//);
  return terminal;
}

function withRecording(desktop) {
  const { bytes } = recordMarked('avi', { frames: 40 });
  writeAged(desktop.path('out/a.avi'), bytes, 1);
  const saved = () => JSON.parse(readFileSync(desktop.path('out/a.edit.json'), 'utf8'));
  return { bytes, saved, out: (name) => desktop.path('out', name) };
}

const drag = (terminal, [x0, y0], [x, y]) =>
  terminal.mouse(['press', { x: x0, y: y0 }], ['drag', { x, y }], ['release', { x, y }]);

test('an edit is made by key, previewed, kept through a kill, sent, and made again from a script', async () => {
  const desktop = await new Desktop().withScreen();
  const { bytes, saved, out } = withRecording(desktop);
  let terminal = await openEditor(desktop);
  terminal.type('x');
  await terminal.shows('Mark the range to remove');
  terminal.type('Rt');
  await terminal.shows('redact ▸');
  terminal.type('8x8+0+0\r\r');
  await terminal.shows('That box holds no text to follow');
  expect(saved().redact).toBeUndefined();
  terminal.type('1i2ox5i7o>m');
  await terminal.shows(/cut +00:00.1-00:00.3[^]*2x +00:00.8-00:01.1[^]*result 00:01.2, about/);
  terminal.type('uuU9ibt');
  await terminal.shows('mask ▸');
  terminal.type('32x8+0+8\r\r');
  await terminal.shows('The mask is set');
  await showsGrey(terminal, 0);
  terminal.type(',');
  await showsFrame(terminal, 35);
  // Frame 4 is removed, so playing up to it ends on the one before.
  terminal.type('1o0 ');
  await terminal.shows('‖ 00:00.120');
  expect(saved()).toEqual({
    ...{ version: 1, extension: 'avi', cut: ['160ms-360ms'] },
    ...{ speed: ['2@800ms-1.16s'], mask: ['32x8+0+8@1.44s-'] },
  });

  process.kill(terminal.pid, 'SIGKILL');
  terminal = await openEditor(desktop);
  terminal.type('y\r');
  await terminal.shows(/a-edited.mp4[^]*on\s+the\s+clipboard/);
  expect(desktop.run('xclip', '-o', '-selection', 'clipboard', '-t', 'text/uri-list').trim()).toBe(
    `file://${out('a-edited.mp4')}`,
  );
  await desktop.output('export', out('a.avi'), '--edit', out('a.edit.json'), '-o', 'b.mp4');
  const [sent, scripted] = [out('a-edited.mp4'), desktop.path('b.mp4')].map((path) => frames(path));
  expect(sent.map(({ rgb }) => rgb.toString('hex'))).toEqual(scripted.map(({ rgb }) => rgb.toString('hex')));
  expect([sent.length, sent[4].at(16, 12)[1], sent.at(-1).at(16, 12)[1]]).toEqual([
    31,
    expect.closeTo(greyOf(9), -1),
    expect.closeTo(0, -1),
  ]);
  const lastGreyWith = async (name, ...flags) => {
    await desktop.output('export', 'out/a.avi', '-o', name, ...flags);
    return frames(desktop.path(name))[39].at(16, 12)[1];
  };
  expect(await Promise.all([lastGreyWith('masked.mp4'), lastGreyWith('bare.mp4', '--no-edit')])).toEqual([
    expect.closeTo(0, -1),
    expect.closeTo(greyOf(39), -1),
  ]);
  expect(readFileSync(out('a.avi')).equals(bytes)).toBe(true);
});

test('the mouse scrubs, marks, zooms and draws, and a broken edit file stops every export', async () => {
  const desktop = new Desktop();
  const { saved, out } = withRecording(desktop);
  const terminal = await openEditor(desktop);
  const { y: row } = await terminal.find('activity');
  drag(terminal, [11, row + 3], [44, row + 3]);
  await showsFrame(terminal, 20);
  drag(terminal, [28, row], [11, row]);
  await terminal.shows('in 00:00.000  out 00:00.400');
  terminal.type(`x\x1b[<64;70;${row + 1}M`);
  await terminal.shows(/cut +00:00.0-00:00.4[^]*00:00.200 +00:00.400 +00:00.600/);
  await terminal.click('C crop');
  await terminal.shows(/Crop[^]*▀/);
  drag(terminal, [1, 2], [39, 21]);
  terminal.type('\r');
  await terminal.shows('The crop is set');
  expect(saved().crop).toMatch(/^1[67]x16\+0\+0$/);

  const broken = '{ "mask": "9x9+0+0", "maks": "9x9+9+9" }';
  writeFileSync(out('a.edit.json'), broken);
  for (const key of 'yesm') {
    terminal.type(`c${key}`);
    await terminal.shows(/broken[^]*Timeline[^]*a.edit.json"\s+is\s+broken/);
  }
  terminal.press('q');
  expect(await terminal.exited()).toEqual({ code: 0, restored: true });
  expect([readFileSync(out('a.edit.json'), 'utf8'), existsSync(out('a-edited.mp4'))]).toEqual([
    broken,
    false,
  ]);
});

test('marks in the wrong order make the range between them, which the speed keys keep to through 1x', async () => {
  const desktop = new Desktop();
  const { saved } = withRecording(desktop);
  const terminal = await openEditor(desktop);
  terminal.type('7i5o>');
  await terminal.shows('That range plays at 2x');
  const [range] = saved().speed.map((each) => each.split('@')[1]);
  expect(range).toMatch(/^\d.*-\d/);
  terminal.type('<<<');
  await terminal.shows('That range plays at 0.5x');
  expect(saved().speed).toEqual([`0.5@${range}`]);
});
