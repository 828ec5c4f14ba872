import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { recordFor } from '../support/media.js';
import { Terminal } from '../support/terminal.js';

const DEMO = ['--source', 'demo', '-o', 'a.avi'];

test('clicks record, answer a question, choose a saved file and quit', async () => {
  const desktop = new Desktop();
  const terminal = await Terminal.open(desktop, DEMO, { size: [200, 24] });
  expect(terminal.tmux('display', '-p', '#{mouse_button_flag} #{mouse_sgr_flag}').trim()).toBe('1 1');
  await terminal.click('[ ] quality', 2);
  await terminal.shows('quality 85');
  await terminal.click('r record  ', 4);
  await recordFor(desktop.path('a.avi'), 0.2);
  await terminal.click('x discard');
  await terminal.click('n keep');
  await terminal.shows('x discard');
  await terminal.click('r stop');
  await terminal.shows('▸ a.avi');
  await terminal.click('s snapshot');
  await terminal.shows(/▸ \S+\.png/);
  await terminal.click('│   a.avi', 4);
  terminal.mouse(['wheelUp', await terminal.find('▸ a.avi')]);
  await terminal.shows(/▸ \S+\.png/);
  await terminal.click('q quit');
  expect(await terminal.exited()).toEqual({ code: 0, restored: true });
});

test('clicks and the wheel work the settings and the help, and type nothing into an entry', async () => {
  const terminal = await Terminal.open(new Desktop(), DEMO);
  terminal.press('o');
  await terminal.shows('Settings');
  await terminal.click(' fps  ');
  await terminal.click('▸ fps');
  await terminal.shows(/fps ▸ 30 *\n/);
  await terminal.click(' quality  ');
  terminal.type('24');
  await terminal.shows(/▸ fps[^]*fps ▸ 24 *\n/);
  await terminal.click('enter accept');
  terminal.mouse(['wheelDown', await terminal.find('▸*fps')]);
  await terminal.shows(/ \*fps +24.*\n.*▸/);
  await terminal.click(' format  ');
  await terminal.click('▸ format');
  await terminal.click('  mp4  ');
  await terminal.shows(/Settings[^]*format +mp4/);
  await terminal.click('esc back');
  await terminal.click('? help');
  terminal.mouse(...Array(40).fill(['wheelDown', await terminal.find('Recorder')]));
  await terminal.shows(/^(?![^]*(more ↓|Recorder))[^]*Keys/);
});

test('a drag on the map draws the area, up to the edge of the desktop', async () => {
  const terminal = await Terminal.open(new Desktop(), DEMO, { env: { NO_COLOR: '1' } });
  terminal.press('a');
  await terminal.shows('drag here');
  const corner = await terminal.find('┌');
  terminal.mouse(['press', { x: corner.x + 8, y: corner.y + 3 }], ['drag', { x: 0, y: 0 }]);
  const [drawn] = await terminal.shows(/\b\d{3}x\d{3}\+0\+0/);
  terminal.mouse(['release', { x: 0, y: 0 }]);
  terminal.press('Enter');
  await terminal.shows(new RegExp(`^(?![^]*Desktop)[^]*${drawn.replaceAll('+', '\\+')}`));
});
