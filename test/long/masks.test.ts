// A change of scale, size or rotation moves a secret out from under its mask. No frame may show it.
import { expect, test, vi } from 'vitest';
import { ScaleWatch } from '../../src/devices/screen/wayland/scale-watch.js';
import { Desktop, resultOf } from '../support/desktop.js';
import { expectFinished, frames, recordFor } from '../support/media.js';
import { PATTERNS } from '../support/patterns.js';
import { later, until } from '../support/processes.js';
import { snapshot } from '../support/snapshots.js';
import { SwayDesktop } from '../support/sway.js';
import { WaylandDesktop } from '../support/wayland.js';

const isRed = ({ rgb }, i) => rgb[3 * i] > 200 && rgb[3 * i + 1] < 50;

function redPixels(picture) {
  const found = [];
  for (let i = 0; i < picture.width * picture.height; i++) if (isRed(picture, i)) found.push(i);
  return found;
}

/** The secret is all that is red on the desktop. */
async function expectHiddenThrough(desktop, change, changeBack) {
  const shown = await until('the secret', async () => {
    const picture = await snapshot(desktop, '--cursor', 'none');
    return redPixels(picture).length > 0 && picture;
  });
  const [first, last] = [0, -1].map((end) => redPixels(shown).at(end));
  const [x, y] = [first % shown.width, Math.floor(first / shown.width)];
  const mask = `${(last % shown.width) - x + 1}x${Math.floor(last / shown.width) - y + 1}+${x}+${y}`;
  const path = desktop.path('a.avi');
  const recorder = await desktop.recording(
    '-o',
    path,
    '--mask',
    mask,
    '--codec',
    'tscc',
    '--fps',
    10,
    '--cursor',
    'none',
  );
  await recordFor(path, 0.3);
  await change();
  await recorder.says(/masks no longer fit/);
  expect((await desktop.krut('ctl', 'snapshot').exited).stderr).toContain('No snapshot was taken');
  await recordFor(path, 0.5);
  await changeBack();
  await until(
    'the picture',
    async () => !/masks/.test((await desktop.json('ctl', 'status')).warnings.join()),
  );
  await recordFor(path, 0.3);
  recorder.kill('SIGINT');
  await resultOf(recorder);

  expectFinished(path);
  const pictures = frames(path);
  expect(pictures.flatMap(redPixels)).toEqual([]);
  const story = pictures.map(({ rgb }) => (rgb.some(Boolean) ? 'o' : '.')).join('');
  expect(story).toMatch(/^o+\.+o+$/);
}

test('on sway', async () => {
  const desktop = await SwayDesktop.open(['mode 160x120']);
  await desktop.show(PATTERNS.red, { x: 20, y: 30, width: 20, height: 10 });
  await expectHiddenThrough(
    desktop,
    () => desktop.setOutput(1, 'scale 2'),
    () => desktop.setOutput(1, 'scale 1'),
  );
});

test('on Mutter, whose stream keeps its size when the scale changes', async () => {
  const desktop = await WaylandDesktop.open({ size: '1600x1200' });
  await desktop.scene('still', 'grey', '40x40+0+0');
  desktop.start('mpv', [
    '--no-config',
    '--vo=wlshm',
    '--no-audio',
    '--no-osc',
    '--no-border',
    'av://lavfi:color=0xff0000:100x60:r=2',
  ]);
  await expectHiddenThrough(
    desktop,
    () => desktop.setMonitor(0, 2),
    () => desktop.setMonitor(0, 1),
  );
});

test("Mutter's picture is not trusted until it is drawn anew, nor after a change that was undone unseen", async () => {
  const desktop = await WaylandDesktop.open({ size: '1600x1200' });
  vi.stubEnv('WAYLAND_DISPLAY', desktop.path('wayland-0'));
  later(() => void vi.unstubAllEnvs());
  const watch = new ScaleWatch((waitedMs) => waitedMs > 60_000);
  later(() => watch.close());
  const scales = watch.scalesAt(undefined);
  const answers = (...changeCounts) => changeCounts.map((count) => watch.holdsFor(scales, count));
  expect(answers(1)).toEqual([true]);
  await desktop.setMonitor(0, 2);
  expect(answers(1, 2)).toEqual([false, false]);
  await desktop.setMonitor(0, 1);
  expect(answers(2, 2, 3)).toEqual([false, false, true]);
  await desktop.setMonitor(0, 2);
  await desktop.setMonitor(0, 1);
  expect(answers(4, 5)).toEqual([false, true]);
});

test('on X11', async () => {
  const desktop = await new Desktop().withScreen('400x300x24');
  desktop.run('xsetroot', '-solid', '#808080');
  await desktop.scene('still', 'red', '20x10+20+30');
  desktop.run('xrandr', '--newmode', 'small', 0, 200, 0, 0, 0, 150, 0, 0, 0);
  desktop.run('xrandr', '--addmode', 'screen', 'small');
  const setMode = (mode) => () => desktop.run('xrandr', '--output', 'screen', '--mode', mode);
  await expectHiddenThrough(desktop, setMode('small'), setMode('400x300'));
});
