import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { exportRecording } from '../../dist/index.js';
import { Desktop } from '../support/desktop.js';
import { Canvas, exported, film, isBlack } from '../support/edits.js';
import { frames } from '../support/media.js';

const KEY = { x: 10, y: 40, width: 200, height: 20 };
const CORNER = { x: 0, y: 0, width: 32, height: 16 };

async function withSavedEdit() {
  const [desktop, key] = [new Desktop(), Canvas.ofText(['sk-live-9fQ2xT7bLm41'], 200)];
  const take = await film(30, (n) => new Canvas(240, 80).draw(key, 10, n < 15 ? 20 : 40));
  writeFileSync(desktop.path('a.avi'), readFileSync(take));
  writeFileSync(
    desktop.path('a.edit.json'),
    '{ "cut": "0-0.1", "mask": "32x16+0+0", "redact": "200x20+10+20@0" }',
  );
  const hides = (name) => [KEY, CORNER].map((box) => isBlack(frames(desktop.path(name)).at(-1), box));
  return { desktop, hides };
}

test.each([
  [['export', 'a.avi', '--edit', 'fast.json'], 'b.mp4'],
  [['frame', 'a.avi', '--at', '0.8'], 'b.png'],
])('%j hides what the edit file beside the recording hides, unless told not to', async (command, name) => {
  const { desktop, hides } = await withSavedEdit();
  writeFileSync(desktop.path('fast.json'), '{ "speed": 2 }');
  await desktop.output(...command, '-o', name);
  expect(hides(name)).toEqual([true, true]);
  await desktop.output(
    ...command.slice(0, command[0] === 'frame' ? 4 : 2),
    '--no-edit',
    '-o',
    name,
    '--overwrite',
  );
  expect(hides(name)).toEqual([false, false]);
});

test('so does the library', async () => {
  const { desktop, hides } = await withSavedEdit();
  await exportRecording(desktop.path('a.avi'), { output: desktop.path('b.mp4') });
  await exportRecording(desktop.path('a.avi'), { output: desktop.path('c.mp4'), savedMasks: false });
  expect([...hides('b.mp4'), ...hides('c.mp4')]).toEqual([true, true, false, false]);
});

test('a repaired copy has the same edit', async () => {
  const { desktop, hides } = await withSavedEdit();
  await desktop.output('repair', 'a.avi');
  await desktop.output('export', 'a-repaired.avi', '--edit', 'a-repaired.edit.json', '-o', 'b.mp4');
  expect([...hides('b.mp4'), frames(desktop.path('b.mp4')).length]).toEqual([true, true, 27]);
});

test('a mask up to an odd edge covers the pixels that H.264 adds there', async () => {
  const box = { x: 0, y: 0, width: 61, height: 33 };
  const [image] = frames(await exported(await film(2, () => new Canvas(61, 33)), { mask: [{ box }] }));
  expect([image.width, image.height, Math.max(...image.rgb)]).toEqual([62, 34, expect.closeTo(0, -1)]);
});
