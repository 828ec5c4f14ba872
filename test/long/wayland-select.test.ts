import { expect, test } from 'vitest';
import { resultOf } from '../support/desktop.js';
import { frames, recordFor } from '../support/media.js';
import { PATTERNS } from '../support/patterns.js';
import { pollEvery, until } from '../support/processes.js';
import { snapshot } from '../support/snapshots.js';
import { Terminal } from '../support/terminal.js';
import { WaylandDesktop } from '../support/wayland.js';

const TAKE = ['--json', '--duration', 0.3, '--codec', 'tscc', '--cursor', 'none'];

/** The gradient's blue is 128 throughout, and the preview dims it. */
const showsBlue = (desktop, blue) =>
  until(
    `a blue of ${blue}`,
    async () => (await snapshot(desktop, '--cursor', 'none')).at(300, 300)[2] === blue,
  );

/** The scene lies above all windows, so it is ended once the preview has its picture. */
async function drag(desktop, scene, from, to) {
  await scene.stop();
  await showsBlue(desktop, 96);
  await desktop.pointAt(...from);
  await desktop.button(true);
  await desktop.pointAt(...to);
  // What is dragged lights up, in the place that it has on the screen.
  await until(
    'the lit area',
    async () =>
      (await snapshot(desktop, '--cursor', 'none')).at(110, 84).join() === PATTERNS.gradient(110, 84).join(),
  );
  await desktop.button(false);
}

test.each([
  ['as it is', '640x480', 0, 1, '640x480'],
  ['rotated', '640x480', 1, 1, '480x640'],
  ['at scale 2', '1920x1200', 0, 2, '640x480'],
])(
  '--select takes what was dragged on the preview of a monitor %s',
  async (_, size, transform, scale, painted) => {
    const desktop = await WaylandDesktop.open({ size });
    await desktop.setMonitor(transform, scale);
    await desktop.pointAt(5, 5);
    const scene = await desktop.scene('still', 'gradient', `${painted}+0+0`);
    await showsBlue(desktop, 128);
    const recorder = desktop.krut('record', '--select', ...TAKE);
    await recorder.says(/Drag a rectangle/);
    // Mutter multiplies a mouse's motion by the scale.
    await drag(desktop, scene, [300 / scale, 200 / scale], [100 / scale, 80 / scale]);
    const { path, stderr } = await resultOf(recorder);
    expect(stderr).toContain('Recording 200x120+100+80');
    expect(frames(path)[0].at(10, 4)[2]).not.toBeOneOf([96, 128]);
  },
);

test('Esc cancels, and the TUI picks on the share that it holds', async () => {
  const desktop = await WaylandDesktop.open();
  await desktop.pointAt(5, 5);
  const scene = await desktop.scene('still', 'gradient');
  await showsBlue(desktop, 128);
  const recorder = desktop.krut('record', '--select');
  await recorder.says(/Drag a rectangle/);
  await pollEvery(300, 'Esc', async () => (await desktop.pressEscape(), !recorder.running));
  expect(await recorder.exited).toMatchObject({ code: 1, stderr: expect.stringContaining('was cancelled') });

  const terminal = await Terminal.open(desktop, ['--audio', 'none']);
  terminal.press('a', 'g');
  await terminal.shows('Drag a rectangle');
  await drag(desktop, scene, [20, 30], [120, 90]);
  await terminal.shows('100x60+20+30');
  expect(desktop.count('dialog')).toBe(1);
});

test("--window asks for a window each time, holds only that window's pixels, and is not what is restored later", async () => {
  const desktop = await WaylandDesktop.open();
  await desktop.record(...TAKE);
  await desktop.pointAt(5, 5);
  desktop.env.BARE_SCENES = '';
  await desktop.scene('app', '200x100+40+60', 'Notes');
  await until('the window', async () => (await snapshot(desktop)).at(140, 110).join() === '0,0,255');
  desktop.env.BARE_SCENES = '1';
  await desktop.scene('still', 'red');
  const [picture] = frames((await desktop.record('--window', 'Notes', ...TAKE)).path);
  expect([picture.width < 640, picture.at(100, 80), desktop.count('dialog')]).toEqual([true, [0, 0, 255], 2]);
  expect((await desktop.record(...TAKE)).width).toBe(640);
});

test('on Mutter an unseen pixel lies over full-screen windows; without XWayland a take that stands still says why', async () => {
  const desktop = await WaylandDesktop.open();
  await desktop.scene('still', 'grey');
  const recorder = await desktop.recording('-o', 'a.avi', '--codec', 'tscc', '--cursor', 'none');
  expect(desktop.run('xwininfo', '-root', '-children').match(/^ +0x.*/m)[0]).toMatch(/ 1x1\+0\+0 /);
  await recordFor(desktop.path('a.avi'), 1);
  await recorder.stop();
  expect(frames(desktop.path('a.avi')).at(-1).at(0, 0)).toEqual([128, 128, 128]);
  delete desktop.env.DISPLAY;
  await (await desktop.recording()).says(/GNOME has sent no new picture/);
});
