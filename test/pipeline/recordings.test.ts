import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { deleteFiles, listMediaFiles, listRecordings } from '../../dist/pipeline/tools/recordings/folder.js';
import { groupFiles } from '../../dist/pipeline/tools/recordings/group-files.js';
import { planRename, renameFiles } from '../../dist/pipeline/tools/recordings/rename.js';
import { scratch } from '../support/processes.js';

const fileOf = ([path, modifiedMs]) => ({ path, modifiedMs, sizeBytes: 1 });
const ID = 'KRUTTAKE12345678';

/** Each file holds its own first name. Those of `own` start with the id of one recording. */
async function folderWith(own, others = []) {
  const folder = scratch();
  for (const name of own) writeFileSync(join(folder, name), ID + name);
  for (const name of others) writeFileSync(join(folder, name), name);
  const recording = (await listRecordings(folder)).find(({ path }) => basename(path) === own[0]);
  const contents = () =>
    Object.fromEntries(
      readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8').replace(ID, '')]),
    );
  return { folder, recording, contents };
}

test('parts and WAV files with one id are one recording, and files that are only named alike are not', () => {
  const ids = {
    ...{
      'a.avi': 'a',
      'a.wav': 'a',
      'a-002.avi': undefined,
      'a-003.avi': 'a',
      'a-003.wav': 'other',
      'a.mp4': undefined,
    },
    ...{
      'a-005.avi': 'a',
      'talk.wav': 't',
      'talk-002.wav': 't',
      'old.avi': undefined,
      'old-002.avi': undefined,
      'old.wav': undefined,
    },
  };
  const recordings = groupFiles(
    Object.keys(ids).map((path) => fileOf([path, 0])),
    (path) => ids[path],
  );
  expect(recordings.map(({ paths }) => paths.join(' ')).sort()).toEqual([
    'a-002.avi',
    'a-003.wav',
    'a-005.avi',
    'a.avi a-003.avi a.wav',
    'a.mp4',
    'old-002.avi',
    'old.avi',
    'old.wav',
    'talk.wav talk-002.wav',
  ]);
});

test('every file is in exactly one recording, and only with files of its id', () => {
  const number = fc.constantFrom('', '-002', '-003');
  const name = fc
    .tuple(fc.constantFrom('a', 'b'), number, number, fc.constantFrom('.avi', '.mp4', '.wav', '.gif'))
    .map((pieces) => pieces.join(''));
  const id = fc.constantFrom('x', 'x', 'y', undefined);
  fc.assert(
    fc.property(
      fc.uniqueArray(fc.tuple(name, fc.nat(3), id), { selector: ([path]) => path, size: 'medium' }),
      (files) => {
        const idOf = (path) => files.find(([each]) => each === path)[2];
        const groups = groupFiles(files.map(fileOf), idOf).map(({ paths }) => paths);
        expect(groups.flat().sort()).toEqual(files.map(([path]) => path).sort());
        for (const [first, ...others] of groups)
          expect(others.filter((path) => !idOf(path) || idOf(path) !== idOf(first))).toEqual([]);
      },
    ),
  );
});

test('only plain media files are listed, and a missing folder has none', async () => {
  const { folder } = await folderWith(['a.AVI', 'notes.txt', '.hidden.avi']);
  mkdirSync(join(folder, 'folder.avi'));
  symlinkSync('nowhere', join(folder, 'dangling.avi'));
  expect((await listMediaFiles(folder)).map(({ path }) => basename(path))).toEqual(['a.AVI']);
  expect(await listMediaFiles(join(folder, 'missing'))).toEqual([]);
  await expect(listMediaFiles(join(folder, 'notes.txt'))).rejects.toThrow('Cannot read');
});

test('rename and delete take all parts and WAV files, and nothing else', async () => {
  const { folder, recording, contents } = await folderWith(
    ['a.avi', 'a-003.avi', 'a.wav'],
    ['a-002.avi', 'a-003.wav'],
  );
  renameFiles(planRename(recording, ' v1.2 二.AVI '));
  expect(contents()).toEqual({
    'v1.2 二.avi': 'a.avi',
    'v1.2 二-002.avi': 'a-003.avi',
    'v1.2 二.wav': 'a.wav',
    'a-002.avi': 'a-002.avi',
    'a-003.wav': 'a-003.wav',
  });
  await deleteFiles((await listRecordings(folder)).find(({ parts }) => parts.length > 1).paths);
  expect(readdirSync(folder)).toEqual(['a-002.avi', 'a-003.wav']);
});

test('a rename that would replace another file changes nothing', async () => {
  const { folder, recording, contents } = await folderWith(['a.avi', 'a-002.avi'], ['b-002.avi']);
  const before = contents();
  const rename = async (name) => renameFiles(planRename(recording, name));
  await expect(rename('b')).rejects.toThrow('"b-002.avi": that name is taken');
  // The first part's name fits in 255 bytes, and the second's does not.
  await expect(rename('e'.repeat(250))).rejects.toThrow('too long');
  for (const name of ['', ' ', '.e', '../e', 'e\x1b'])
    await expect(rename(name)).rejects.toThrow('Use a name');
  expect(planRename(recording, 'a').size).toBe(0);

  const plan = planRename(recording, 'late');
  writeFileSync(join(folder, 'late-002.avi'), 'came meanwhile');
  expect(() => renameFiles(plan)).toThrow('that name is taken');
  expect(contents()).toEqual({ ...before, 'late-002.avi': 'came meanwhile' });
});
