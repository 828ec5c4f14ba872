import { expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { expectFinished, frames, recordFor } from '../support/media.js';
import { ctlSnapshot, snapshot } from '../support/snapshots.js';
import { blueWindow, coloursOf } from '../support/windows.js';

const BLUE = [0, 0, 255];
const BLACK = [0, 0, 0];

test('a window is recorded alone, with its menus: covered, moved, minimised and resized, until it closes', async () => {
  const { desktop, app, id, red, tell } = await blueWindow({ manager: true });
  const xdotool = (...args) => desktop.run('xdotool', ...args);
  const step = () => recordFor(desktop.path('a.avi'), 0.4);
  await red('100x300+140+0');
  // The pointer is on the red window, so it is left out too.
  desktop.pointAt(225, 90);
  expect(coloursOf(await snapshot(desktop, '--window', 'notes'))).toBe('blue');

  const options = ['--codec', 'tscc', '--audio', 'none', '--fps', 15];
  const recorder = await desktop.recording('-o', 'a.avi', '--window', 'not', ...options);
  await tell('menu 120x30+100+110');
  await step();
  await tell('dismiss');
  xdotool('mousemove', 470, 5, 'windowmove', id, -50, 200);
  expect(coloursOf(await ctlSnapshot(desktop))).toBe('blue');
  xdotool('windowminimize', id);
  await recorder.says(/minimised or hidden. Its last picture is held/);
  const refusal = await desktop.krut('record', '--window', 'notes').exited;
  expect(refusal).toMatchObject({ code: 2, stderr: expect.stringContaining('"Notes" is minimised') });
  xdotool('windowactivate', id, 'windowsize', id, 200, 200);
  await recorder.says(/resized. It is scaled to fit the 200x100 picture/);
  await step();
  await app.stop();

  const { path, warnings } = await resultOf(recorder);
  expect(warnings.at(-1)).toBe('The recorded window was closed, so the recording ended.');
  expectFinished(path);
  const all = frames(path);
  // On a busy machine the program may be too late with a repaint, which shows as black.
  const seen = new Set(all.map(coloursOf));
  seen.delete('black');
  expect([...seen].sort()).toEqual(['black blue', 'blue', 'blue green']);
  expect([49, 50, 149, 150].map((x) => all.at(-1).at(x, 50))).toEqual([BLACK, BLUE, BLUE, BLACK]);
});

test('what a mask hides of a window stays hidden when that is moved', async () => {
  const { desktop, id } = await blueWindow({ manager: true });
  const info = desktop.run('xwininfo', '-id', id);
  const [x, y] = ['X', 'Y'].map((axis) =>
    Number(new RegExp(`Absolute upper-left ${axis}: +(\\d+)`).exec(info)[1]),
  );
  const flags = [
    '--window',
    'notes',
    '--mask',
    `20x20+${x + 10}+${y + 10}`,
    '--codec',
    'tscc',
    '--cursor',
    'none',
  ];
  const recorder = await desktop.recording('-o', 'a.avi', ...flags);
  desktop.run('xdotool', 'windowmove', '--sync', id, x + 120, y + 110);
  await recordFor(desktop.path('a.avi'), 0.4);
  const still = await ctlSnapshot(desktop);
  await recorder.stop();
  const all = [...frames(desktop.path('a.avi')), still];
  expect(all.filter((frame) => frame.at(20, 20).join() !== BLACK.join())).toHaveLength(0);
  expect([all.at(-2).at(40, 40), still.at(40, 40)]).toEqual([BLUE, BLUE]);
});

test.each(['Отчёт', 'Café', '報告 Ω'])(
  'a window is found by its title %s, which xterm stores as Latin-1 or compound text',
  async (title) => {
    const desktop = await new Desktop().withScreen();
    desktop.start('xterm', [
      '-T',
      title,
      '-bg',
      'blue',
      '-fg',
      'blue',
      '-cr',
      'blue',
      '-b',
      '0',
      '-bw',
      '0',
      '-e',
      'cat',
    ]);
    desktop.run('xdotool', 'search', '--sync', '--onlyvisible', '--class', 'xterm');
    expect(coloursOf(await snapshot(desktop, '--window', title.toLowerCase(), '--cursor', 'none'))).toBe(
      'blue',
    );
  },
);
