import { expect, test } from 'vitest';
import { DoubleDesktop } from '../support/compositor-double.js';
import { resultOf } from '../support/desktop.js';
import { frames, recordFor } from '../support/media.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';
import { until } from '../support/processes.js';
import { ctlSnapshot, snapshot } from '../support/snapshots.js';
import { Terminal } from '../support/terminal.js';
import { coloursOf } from '../support/windows.js';

const TAKE = ['-o', 'a.avi', '--codec', 'tscc'];
const [blue, green] = [() => [0, 0, 255], () => [0, 255, 0]];

test("--window holds a window's own pixels as it changes and is resized, until it closes", async () => {
  const desktop = await DoubleDesktop.open([[PATTERNS.red, 320, 240]]);
  desktop.addWindow('Private', PATTERNS.red, 80, 80);
  const window = desktop.addWindow('Notes', blue, 100, 50);
  expect(coloursOf(await snapshot(desktop, '--window', 'notes'))).toBe('blue');
  for (const [flags, cause] of [
    [['--window', 'mail'], 'These are open: w0 "Private", w1 "Notes"'],
    [['--window', 'w1', '--mask', '9x9'], '--no-mask'],
  ])
    expect(await desktop.krut('record', ...flags).exited).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(cause),
    });

  const recorder = await desktop.recording('--window', 'not', ...TAKE);
  for (const picture of [[green], [blue, 200, 200]]) {
    await recordFor(desktop.path('a.avi'), 0.3);
    window.paint(...picture);
  }
  await recordFor(desktop.path('a.avi'), 0.3);
  desktop.closeWindow(window);
  const { path, width, warnings } = await resultOf(recorder);
  expect([width, warnings.at(-1)]).toEqual([100, 'The recorded window was closed, so the recording ended.']);
  expect([...new Set(frames(path).map(coloursOf))]).toEqual(['blue', 'green', 'black blue']);
});

test('the area follows the cursor session to another monitor, and the pointer is drawn in its own shape', async () => {
  const desktop = await DoubleDesktop.open([
    [PATTERNS.red, 320, 240],
    [PATTERNS.gradient, 320, 240],
  ]);
  desktop.pointAt(50, 50);
  const recorder = await desktop.recording('--area', '100x80+0+0', '--follow-mouse', ...TAKE);
  desktop.pointAt(630, 230);
  const wanted = rgbOf(
    (x, y) => (x >= 309 && x < 315 && y >= 228 && y < 234 ? green() : PATTERNS.gradient(x, y)),
    { x: 220, y: 160, width: 100, height: 80 },
  );
  await until('the area to arrive', async () => (await ctlSnapshot(desktop)).rgb.equals(wanted));
  await recordFor(desktop.path('a.avi'), 0.3);
  recorder.kill('SIGINT');
  const { path, warnings } = await resultOf(recorder);
  expect([frames(path).at(-1).rgb.equals(wanted), warnings]).toEqual([true, []]);
});

test('zoom goes to the pointer in mid-take, and a compositor that keeps its place to itself is named', async () => {
  const desktop = await DoubleDesktop.open([[(x) => (x < 160 ? [255, 0, 0] : blue()), 320, 240]]);
  desktop.pointAt(315, 120);
  const recorder = await desktop.recording('--cursor', 'none', ...TAKE);
  await desktop.output('ctl', 'zoom', 4);
  await recordFor(desktop.path('a.avi'), 1.5);
  await recorder.stop();
  expect(coloursOf(frames(desktop.path('a.avi')).at(-1))).toBe('blue');

  desktop.hasHardwareCursor = false;
  await (await desktop.recording('--zoom', 2)).says(/does not tell where the pointer is/);
  await until(
    'one session, which paints the pointer',
    () => String([...desktop.outputs[0].sessions].map(({ paintsCursor }) => paintsCursor)) === 'true',
  );
});

test.each([true, false])(
  'under whole damage, a still screen makes no new frames, and one changed pixel is found (frames go on: %s)',
  async (goesOn) => {
    const desktop = await DoubleDesktop.open([[blue, 320, 240]], { isAlwaysDamaged: true });
    const recorder = await desktop.recording(...TAKE);
    await recordFor(desktop.path('a.avi'), 1.5);
    desktop.isAlwaysDamaged = goesOn;
    desktop.outputs[0].paint((x, y) => (x === 7 && y === 101 ? green() : blue()));
    await recordFor(desktop.path('a.avi'), 3);
    recorder.kill('SIGINT');
    const { path, frames: counts } = await resultOf(recorder);
    expect([counts.captured, coloursOf(frames(path).at(-3))]).toEqual([2, 'blue green']);
  },
);

test('a still monitor does not hold up another, where each screencopy manager has one queue', async () => {
  const desktop = await DoubleDesktop.open(
    [
      [blue, 32, 32],
      [blue, 32, 32],
    ],
    { protocols: ['zwlr_screencopy_manager_v1'] },
  );
  const recorder = await desktop.recording(...TAKE);
  await recordFor(desktop.path('a.avi'), 0.3);
  desktop.outputs[1].paint(green);
  await recordFor(desktop.path('a.avi'), 0.5);
  recorder.kill('SIGINT');
  // The stop copies every monitor anew, so the last frame would be right in any case.
  expect(coloursOf(frames((await resultOf(recorder)).path).at(-3))).toBe('blue green');
});

test("the TUI's w goes through the windows", async () => {
  const desktop = await DoubleDesktop.open([[PATTERNS.red, 320, 240]]);
  desktop.addWindow('Notes', blue, 100, 50);
  desktop.addWindow('Mail', green, 60, 40);
  const terminal = await Terminal.open(desktop, ['--audio', 'none']);
  terminal.press('a', 'w');
  await terminal.shows(/100x50[^]*Notes/);
  terminal.press('w');
  await terminal.shows(/60x40[^]*Mail/);
});
