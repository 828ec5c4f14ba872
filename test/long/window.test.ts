import { expect, test } from 'vitest';
import { resultOf } from '../support/desktop.js';
import { frames, image, recordFor } from '../support/media.js';
import { until } from '../support/processes.js';
import { ctlSnapshot } from '../support/snapshots.js';
import { blueWindow, coloursOf, PICOM } from '../support/windows.js';

const OPTIONS = ['-o', 'a.avi', '--window', 'Notes', '--codec', 'tscc', '--audio', 'none', '--fps', 15];
const withoutRepeats = (list) => list.filter((each, i) => each !== list[i - 1]);

test.each([
  ['no window manager', {}],
  ['a window manager', { manager: true }],
  ['a compositor', { manager: true, compositor: PICOM }],
])('a program that does not repaint shows black, never what was on the screen, with %s', async (_, kind) => {
  const { desktop, id, red, tell } = await blueWindow(kind);
  const xdotool = (...args) => desktop.run('xdotool', ...args);
  const step = () => recordFor(desktop.path('a.avi'), 0.5);
  await tell('freeze');
  await red('100x300+140+0');
  const recorder = await desktop.recording(...OPTIONS, '--cursor', 'none');
  xdotool('windowmove', id, 60, 80);
  await tell('menu 120x30+100+110');
  await step();
  await tell('dismiss');
  xdotool('windowsize', id, 400, 200);
  await step();
  xdotool('windowunmap', '--sync', id, 'windowmap', '--sync', id);
  // The last picture is held for a while, in case the program paints.
  await until('the picture to turn black', async () => coloursOf(await ctlSnapshot(desktop)) === 'black');
  await step();
  await tell('thaw');
  await step();
  recorder.kill('SIGINT');
  const all = frames((await resultOf(recorder)).path);
  // Scaling blends blue with black, and neither has any red.
  expect(all.filter(({ rgb }) => rgb.some((value, i) => i % 3 === 0 && value > 0))).toEqual([]);
  expect(all.map(coloursOf)).toContain('black');
  expect(coloursOf(all.at(-1))).toBe('blue');
});

test('under a compositor its tooltips are blended in, and its dialogs shown', async () => {
  const { desktop, red, tell } = await blueWindow({ manager: true, compositor: PICOM });
  await red('100x300+140+0');
  const recorder = await desktop.recording(...OPTIONS, '--cursor', 'none');
  for (const command of ['tooltip 300x20+100+100', 'dismiss', 'dialog 60x40+120+90']) {
    await tell(command);
    await recordFor(desktop.path('a.avi'), 0.4);
  }
  recorder.kill('SIGINT');
  const all = frames((await resultOf(recorder)).path);
  expect(withoutRepeats(all.map(coloursOf))).toEqual(['blue', 'blue teal', 'blue', 'blue green']);
});

test("without Composite it is refused, and the message gives the area of the window's place", async () => {
  const { desktop, id } = await blueWindow({ server: ['-extension', 'Composite'] });
  const [recording, snapshot] = await Promise.all(
    ['record', 'snapshot'].map((command) => desktop.krut(command, '--window', id).exited),
  );
  expect([recording.code, snapshot.code]).toEqual([2, 2]);
  const [, area] = /lacks Composite.*--area (\S+)\./.exec(recording.stderr);
  expect(coloursOf(image((await desktop.json('snapshot', '--area', area, '--cursor', 'none')).path))).toBe(
    'blue',
  );
});
