import { closeSync, openSync, writeSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BIN, resultOf } from '../support/desktop.js';
import { colourError, largest } from '../support/measure.js';
import { frames, recordFor } from '../support/media.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';
import { later, until } from '../support/processes.js';
import { showing, snapshot } from '../support/snapshots.js';
import { WaylandDesktop } from '../support/wayland.js';

const LOSSLESS = ['--codec', 'tscc', '--audio', 'none'];

/** The box around the pixels that are not this colour. */
function boxBesides(picture, colour) {
  const found = { left: Infinity, top: Infinity, right: -1 };
  for (let y = 0; y < picture.height; y++) {
    for (let x = 0; x < picture.width; x++) {
      if (colourError(picture.at(x, y), colour) === 0) continue;
      Object.assign(found, {
        left: Math.min(found.left, x),
        top: Math.min(found.top, y),
        right: Math.max(found.right, x),
      });
    }
  }
  return found.right < 0 ? undefined : found;
}

test('the pointer is drawn from metadata in its own shape, and followed', async () => {
  const desktop = await WaylandDesktop.open();
  await showing(desktop, 'grey');
  await desktop.pointAt(200, 100);
  const native = boxBesides(await snapshot(desktop), [128, 128, 128]);
  expect(largest([native.left - 200, native.top - 100])).toBeLessThan(12);
  const white = await snapshot(desktop, '--cursor', 'white');
  expect(boxBesides(white, [128, 128, 128])).toEqual({ left: 200, top: 100, right: 211 });
  expect(native).not.toEqual(boxBesides(white, [128, 128, 128]));

  await desktop.scene('still', 'gradient');
  const path = desktop.path('a.avi');
  const recorder = await desktop.recording(
    '-o',
    path,
    '--area',
    '200x160+0+0',
    '--follow-mouse',
    ...LOSSLESS,
  );
  await desktop.pointAt(630, 470);
  await recordFor(path, 2);
  recorder.kill('SIGINT');
  await resultOf(recorder);
  expect(frames(path).at(-1).at(0, 0)).toEqual(PATTERNS.gradient(440, 320));
});

test('clicks are marked where the mouse device can be read, and otherwise the way to that is told', async () => {
  const desktop = await WaylandDesktop.open();
  await showing(desktop, 'grey');
  await desktop.pointAt(200, 100);
  desktop.run('mkfifo', 'mice');
  const mice = openSync(desktop.path('mice'), 'r+');
  later(() => closeSync(mice));
  /** In a /dev of its own. */
  const record = (setUp) =>
    desktop.start('unshare', [
      ...(process.getuid() === 0 ? [] : ['--map-root-user']),
      '--mount',
      'sh',
      '-c',
      `mkdir -p dev && mount --rbind /dev dev && mount -t tmpfs none /dev && ln -s "$PWD"/dev/null "$PWD"/dev/urandom /dev && mkdir /dev/input && ${setUp} && exec "$@"`,
      'sh',
      process.execPath,
      BIN,
      'record',
      '--json',
      '-o',
      'a.avi',
      '--show-clicks',
      '--cursor',
      'none',
      ...LOSSLESS,
    ]);
  expect(await record('true').exited).toMatchObject({ code: 2, stderr: expect.stringContaining('setfacl') });
  const recorder = record('ln -s "$PWD"/mice /dev/input');
  await recordFor(desktop.path('a.avi'), 0.5);
  writeSync(mice, Buffer.of(9, 0, 0, 8, 0, 0));
  await recordFor(desktop.path('a.avi'), 1.5);
  recorder.kill('SIGINT');
  const boxes = frames((await resultOf(recorder)).path).map((frame) => boxBesides(frame, [128, 128, 128]));
  const { left, right } = boxes.find(Boolean);
  expect([boxes[0], boxes.at(-1), Math.abs((left + right) / 2 - 200) < 2]).toEqual([
    undefined,
    undefined,
    true,
  ]);
});

test('without cursor metadata the compositor draws the pointer, and following is refused', async () => {
  const desktop = await WaylandDesktop.open({ cursorModes: 3 });
  await showing(desktop, 'grey');
  await desktop.pointAt(200, 100);
  expect((await desktop.krut('record', '--area', '320x240+0+0', '--follow-mouse').exited).code).toBe(2);
  await desktop.output('config', 'set', 'follow-mouse', 'on');
  const result = await desktop.record('--area', '320x240+0+0', '--duration', 1, ...LOSSLESS);
  const { left, top } = boxBesides(frames(result.path).at(-1), [128, 128, 128]);
  expect(largest([left - 200, top - 100])).toBeLessThan(12);
  expect(result.warnings).toEqual([expect.stringContaining('the area cannot follow it')]);
});

test('on a rotated monitor the picture is upright, with the mask and the pointer in their places', async () => {
  const desktop = await WaylandDesktop.open();
  await desktop.setMonitor(1, 1);
  await desktop.scene('still', 'gradient', '480x640+0+0');
  await desktop.pointAt(100, 600);
  const wanted = rgbOf((x, y) => (x < 30 && y < 20 ? [0, 0, 0] : PATTERNS.gradient(x, y)), {
    width: 480,
    height: 640,
  });
  const picture = await until('the scene to show', async () => {
    const taken = await snapshot(desktop, '--mask', '30x20+0+0', '--cursor', 'white');
    return taken.rgb.compare(wanted, 0, 3 * 480 * 600, 0, 3 * 480 * 600) === 0 && taken;
  });
  const first = picture.rgb.findIndex((value, i) => value !== wanted[i]);
  expect(Math.floor(first / 3)).toBe(600 * 480 + 100);
});
