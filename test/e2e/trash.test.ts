import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { AWKWARD_NAMES, callTool, fileIn } from '../support/sending.js';

function desktopWithTrash(): Desktop {
  const desktop = new Desktop();
  Object.assign(desktop.env, { XDG_DATA_HOME: desktop.path('data') });
  return desktop;
}

const trash = (desktop: Desktop, ...paths: string[]) => callTool(desktop, 'trash', 'moveToTrash', paths);

/** The content of each file in the trash, and the path that it would be restored to. */
const trashed = (desktop: Desktop): string[][] =>
  readdirSync(desktop.path('data/Trash/files')).map((name) => {
    const info = readFileSync(desktop.path('data/Trash/info', `${name}.trashinfo`), 'utf8');
    const content = readFileSync(desktop.path('data/Trash/files', name), 'utf8');
    return [content, decodeURIComponent(/^Path=(.*)/m.exec(info)![1]!)];
  });

test('the named files go to the trash, and no others', async () => {
  const desktop = desktopWithTrash();
  const names = [...AWKWARD_NAMES, '*.mp4', '[ab].mp4', '!a.mp4', 'trash:a.mp4'];
  const paths = names.map((name) => fileIn(desktop, name));
  const bystander = fileIn(desktop, 'a.mp4');
  expect(await trash(desktop, ...names)).toEqual({ value: true });
  expect(trashed(desktop).sort()).toEqual(names.map((name, i) => [name, paths[i]]).sort());
  expect([...paths, bystander].filter(existsSync)).toEqual([bystander]);
});

test('a file does not replace one of its name that is in the trash', async () => {
  const desktop = desktopWithTrash();
  for (const content of ['first', 'second']) {
    writeFileSync(desktop.path('take.mp4'), content);
    expect(await trash(desktop, 'take.mp4')).toEqual({ value: true });
  }
  expect(
    trashed(desktop)
      .map(([content]) => content)
      .sort(),
  ).toEqual(['first', 'second']);
});

test('nothing moves if the trash cannot be made, or gio is missing', async () => {
  const desktop = desktopWithTrash();
  const paths = [fileIn(desktop, 'a.mp4'), fileIn(desktop, 'b.mp4')];
  mkdirSync(desktop.path('data'));
  fileIn(desktop, 'data/Trash');
  expect(await trash(desktop, ...paths)).toEqual({ value: false });
  Object.assign(desktop.env, { XDG_DATA_HOME: desktop.path('other'), PATH: '/nonexistent' });
  expect(await trash(desktop, ...paths)).toEqual({ value: false });
  expect(paths.filter(existsSync)).toEqual(paths);
});

test('nothing moves if one file is missing', async () => {
  const desktop = desktopWithTrash();
  const path = fileIn(desktop, 'a.mp4');
  expect((await trash(desktop, path, 'gone.mp4')).KrutError).toMatch(/gone\.mp4.* is not there/);
  expect(existsSync(path)).toBe(true);
});
