import { expect, test } from 'vitest';
import { BIN, resultOf } from '../support/desktop.js';
import { frames, recordFor } from '../support/media.js';
import { PATTERNS } from '../support/patterns.js';
import { pollEvery, until } from '../support/processes.js';
import { SwayDesktop } from '../support/sway.js';
import { Terminal } from '../support/terminal.js';

/** Once slurp takes input, it outlines the monitor that the pointer is on. `place` is that one's corner. */
async function whilePicking(desktop, start, place = '0,0') {
  const spot = () => desktop.grim('-g', `${place} 4x4`).rgb;
  const before = spot();
  const started = start();
  await until('slurp', () => !spot().equals(before));
  return { started };
}

test.each([
  ['scale 2', [520, 240], 2],
  ['transform 90', [620, 400], 1],
])('--select takes what was dragged on a second monitor with %s', async (setting, [width, height], scale) => {
  const desktop = await SwayDesktop.open(['mode 320x240 pos 0 0', `mode 400x300 pos 320 0 ${setting}`]);
  await desktop.show(PATTERNS.noise, { x: 0, y: 0, width: 200, height: 150 }, 2);
  const mouse = desktop.mouse(width, height);
  mouse.moveTo(400, 100);
  const args = ['--json', '--select', '-o', 'a.avi', '--codec', 'tscc', '--cursor', 'none'];
  const { started } = await whilePicking(desktop, () => desktop.krut('record', ...args), '320,0');
  mouse.drag([340, 30], [400, 70]);
  // slurp 1.4 can crash if the pointer enters another monitor while it ends.
  await started.says(/Writing/);
  mouse.moveTo(0, 0);
  await recordFor(desktop.path('a.avi'), 1);
  started.kill('SIGINT');
  const picture = frames((await resultOf(started)).path).at(-1);
  // slurp counts both ends.
  expect([picture.width, picture.height]).toEqual([61 * scale, 41 * scale]);
  expect(picture.rgb.equals(desktop.grim('-g', '340,30 61x41', '-s', String(scale)).rgb)).toBe(true);
});

test('Esc cancels, the TUI picks too, and a missing slurp and --window are explained', async () => {
  const desktop = await SwayDesktop.open(['mode 320x240']);
  await desktop.show(PATTERNS.red, { x: 0, y: 0, width: 20, height: 20 });
  const mouse = desktop.mouse(320, 240);
  const { started } = await whilePicking(desktop, () => desktop.krut('record', '--select'));
  await pollEvery(300, 'Esc', () => (desktop.run('wtype', '-s', 100, '-k', 'Escape'), !started.running));
  expect(await started.exited).toMatchObject({ code: 1, stderr: expect.stringContaining('was cancelled') });

  const terminal = await Terminal.open(desktop, ['--audio', 'none']);
  terminal.press('z');
  await terminal.shows(/Zoom 2x, on the middle/);
  await whilePicking(desktop, () => terminal.press('a', 'g'));
  mouse.drag([20, 30], [119, 79]);
  await terminal.shows('100x50+20+30');

  expect(
    await desktop.start(process.execPath, [BIN, 'record', '--select'], { env: { PATH: '/nowhere' } }).exited,
  ).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('apt install slurp'),
  });
  expect(await desktop.krut('record', '--window', 'foot').exited).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('does not hand over single windows'),
  });
});
