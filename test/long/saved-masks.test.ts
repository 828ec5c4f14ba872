import { copyFileSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { exportRecording } from '../../dist/index.js';
import { readSavedEdit, saveEdit } from '../../dist/pipeline/edit/saved-edit.js';
import { Desktop } from '../support/desktop.js';
import { Canvas, exported, film, isBlack } from '../support/edits.js';
import { frames } from '../support/media.js';

const KEY = { x: 10, y: 40, width: 200, height: 20 };
const CORNER = { x: 0, y: 0, width: 32, height: 16 };
const MIDDLE = { x: 96, y: 96, width: 128, height: 128 };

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

test('a link has the masks of the recording that it leads to', async () => {
  const { desktop, hides } = await withSavedEdit();
  symlinkSync('a.avi', desktop.path('latest.avi'));
  await desktop.output('export', 'latest.avi', '-o', 'b.mp4');
  await desktop.output('frame', 'latest.avi', '--at', '0.8', '-o', 'b.png');
  expect([...hides('b.mp4'), ...hides('b.png')]).toEqual([true, true, true, true]);
});

/** A take of 0.6 s in three parts, whose last has a mask. */
async function maskedParts() {
  const desktop = new Desktop();
  const record = (...more) =>
    desktop.record('--source', 'demo', '-o', 'a.avi', '--duration', 0.6, '--max-file-duration', 0.2, ...more);
  await record();
  saveEdit(desktop.path('a.avi'), { mask: [{ box: MIDDLE, from: 400 }] });
  const run = async (...args) => {
    const { code, stderr } = await desktop.krut(...args, '--overwrite').exited;
    const all = code === 0 ? frames(desktop.path(args.at(-1))) : [];
    return { stderr, count: all.length, isHidden: all.length > 0 && isBlack(all.at(-1), MIDDLE) };
  };
  return { desktop, record, run };
}

test('masks hold through the parts of a take, through a link, and when a part has gone', async () => {
  const { desktop, run } = await maskedParts();
  symlinkSync('a.avi', desktop.path('latest.avi'));
  expect(await run('export', 'latest.avi', '-o', 'b.mp4')).toMatchObject({ isHidden: true });
  expect(await run('frame', 'a.avi', '--at', '0.4', '-o', 'b.png')).toMatchObject({ isHidden: true });
  expect(await run('frame', 'a.avi', '--at', '0.39', '-o', 'b.png')).toMatchObject({
    count: 1,
    isHidden: false,
  });
  expect((await run('frame', 'a.avi', '--at', '1', '-o', 'b.png')).stderr).toContain('up to 600ms');
  rmSync(desktop.path('a-002.avi'));
  expect((await run('export', 'a.avi', '--no-edit', '-o', 'b.mp4')).stderr).toMatch(/missing.*a-003.avi/);
  for (const [command, output] of [
    ['export', 'b.mp4'],
    ['frame', 'b.png'],
  ])
    expect(await run(command, 'a-003.avi', '-o', output)).toMatchObject({
      count: 0,
      stderr: expect.stringContaining('a part or a copy of'),
    });
});

test('a recording that another program renames keeps its edit, also once its old name has a new one', async () => {
  const desktop = new Desktop();
  const take = () => desktop.record('--source', 'demo', '--area', '64x48', '--duration', 0.2, '-o', 'a.avi');
  const [a, b, copy] = ['a.avi', 'b.avi', 'copy.avi'].map((name) => desktop.path(name));
  const edit = { mask: [{ box: CORNER }] };
  await take();
  saveEdit(a, edit);
  copyFileSync(a, copy);
  renameSync(a, b);
  expect([b, copy].map(readSavedEdit)).toEqual([{}, {}]);
  renameSync(copy, desktop.path('copy.AVI'));
  expect((await desktop.krut('export', 'copy.AVI', '-o', 'c.mp4').exited).stderr).toContain(
    'a part or a copy of',
  );
  await desktop.output('export', 'b.avi', '-o', 'b.mp4');
  expect(isBlack(frames(desktop.path('b.mp4'))[0], CORNER)).toBe(true);
  expect(readSavedEdit(desktop.path('b.mp4'))).toEqual({});
  await take();
  saveEdit(a, { from: 50 });
  expect([a, b].map(readSavedEdit)).toEqual([{ from: 50 }, edit]);
});

test('a new take under the same name has no edit, and the old one is kept', async () => {
  const { desktop, record, run } = await maskedParts();
  const old = readFileSync(desktop.path('a.edit.json'), 'utf8');
  await record('--overwrite');
  expect(await run('export', 'a.avi', '-o', 'b.mp4')).toMatchObject({
    isHidden: false,
    stderr: expect.stringContaining('for another recording of this name'),
  });
  expect(await run('export', 'a.avi', '--edit', 'a.edit.json', '-o', 'b.mp4')).toMatchObject({
    isHidden: true,
  });
  saveEdit(desktop.path('a.avi'), { mute: [{ from: 100 }] });
  expect(readSavedEdit(desktop.path('a.avi'))).toEqual({ mute: [{ from: 100 }] });
  expect(readFileSync(desktop.path('a.edit.json.old'), 'utf8')).toBe(old);
});

test('a mask up to an odd edge covers the pixels that H.264 adds there', async () => {
  const box = { x: 0, y: 0, width: 61, height: 33 };
  const [image] = frames(await exported(await film(2, () => new Canvas(61, 33)), { mask: [{ box }] }));
  expect([image.width, image.height, Math.max(...image.rgb)]).toEqual([62, 34, expect.closeTo(0, -1)]);
});
