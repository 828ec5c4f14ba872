import { expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { colourError } from '../support/measure.js';
import { frames, recordFor } from '../support/media.js';
import { usePriority } from '../support/processes.js';

const QUIET = ['--audio', 'none', '--cursor', 'none'];
const QUICK = ['--audio', 'none', '--duration', '0.2s'];
const GREY = [128, 128, 128];
const firstFrame = async (desktop, ...args) => frames((await desktop.record(...QUICK, ...args)).path)[0];

test("--show-clicks marks a click in another program's window, however short, and then clears it", async () => {
  usePriority();
  const desktop = await new Desktop().withScreen();
  desktop.run('xsetroot', '-solid', '#808080');
  desktop.start('xterm', ['-bg', '#808080', '-geometry', '80x24+0+0', '-T', 'app', '-e', 'sleep', '600']);
  desktop.run('xdotool', 'search', '--sync', '--onlyvisible', '--name', '^app$');
  desktop.pointAt(200, 150);
  const recorder = await desktop.recording('-o', 'a.avi', '--show-clicks', '--fps', 2, ...QUIET);
  await recordFor(desktop.path('a.avi'), 0.5);
  desktop.run('xdotool', 'mousedown', 1, 'mouseup', 1);
  await recordFor(desktop.path('a.avi'), 2);
  recorder.kill('SIGINT');
  const marks = frames((await resultOf(recorder)).path).map((frame) =>
    colourError(frame.at(212, 150), [255, 210, 0]) < 70 ? 'o' : '.',
  );
  expect(marks.join('')).toMatch(/^\.+o\.+$/);
});

test('the native cursor has its real shape, hotspot and alpha', async () => {
  const desktop = await new Desktop().withScreen();
  await desktop.scene('cursor');
  desktop.pointAt(116, 106);
  const frame = await firstFrame(desktop, '--codec', 'tscc');
  // The shape's corner is at 96,96.
  const expected = [
    [96, 96, [255, 0, 0]],
    [111, 127, [255, 0, 0]],
    [112, 96, [64, 64, 192]],
    [127, 127, [64, 64, 192]],
    [95, 100, GREY],
    [100, 95, GREY],
    [128, 100, GREY],
    [100, 128, GREY],
  ];
  for (const [x, y, colour] of expected) expect(frame.at(x, y), `${x},${y}`).toEqual(colour);
});

test('pointer motion over a still screen makes frames, and leaves no trail', async () => {
  const desktop = await new Desktop().withScreen();
  await desktop.scene('still', 'grey');
  const stops = [100, 200, 300, 400];
  usePriority();
  desktop.pointAt(stops[0], 100);
  const recorder = await desktop.recording(
    '-o',
    'a.avi',
    '--audio',
    'none',
    '--cursor',
    'black',
    '--codec',
    'tscc',
  );
  for (const x of stops) {
    desktop.pointAt(x, 100);
    await recordFor(desktop.path('a.avi'), 0.5);
  }
  recorder.kill('SIGINT');
  const result = await resultOf(recorder);
  const seen = frames(result.path).map((frame) => stops.filter((x) => frame.at(x + 3, 108)[1] < 60).join());
  expect([...new Set(seen)]).toEqual(stops.map(String));
  expect(result.frames.captured).toBe(4);
});
