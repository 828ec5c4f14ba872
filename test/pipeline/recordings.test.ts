import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { deleteRecording, listMediaFiles } from '../../dist/pipeline/tools/recordings/folder.js';
import { groupFiles } from '../../dist/pipeline/tools/recordings/group-files.js';
import { planRename, renameFiles } from '../../dist/pipeline/tools/recordings/rename.js';
import { scratch } from '../support/processes.js';

const fileOf = ([path, modifiedMs]) => ({ path, modifiedMs, sizeBytes: 1 });

/** Each file holds its own first name. */
async function folderWith(...names) {
  const folder = scratch();
  for (const name of names) writeFileSync(join(folder, name), name);
  const recording = groupFiles(await listMediaFiles(folder)).find(({ path }) => basename(path) === names[0]);
  const contents = () =>
    Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
  return { folder, recording, contents };
}

test('parts and their WAV files are one recording, and files that only look alike are not', () => {
  const times = {
    ...{ 'a.avi': 10, 'a.wav': 10, 'a-002.avi': 20, 'a-002.wav': 20, 'a-004.avi': 5, 'a.mp4': 30 },
    ...{ 'talk.wav': 3, 'talk-002.wav': 4, 'trip.mp4': 2, 'trip-2024.mp4': 1, 'b.gif': 7, 'b-002.gif': 6 },
  };
  expect(groupFiles(Object.entries(times).map(fileOf)).map(({ paths }) => paths.join(' '))).toEqual([
    'a.mp4',
    'a.avi a-002.avi a.wav a-002.wav',
    'b.gif',
    'b-002.gif',
    'a-004.avi',
    'talk.wav talk-002.wav',
    'trip.mp4',
    'trip-2024.mp4',
  ]);
});

test('every file is in exactly one recording', () => {
  const number = fc.constantFrom('', '-002', '-003');
  const name = fc
    .tuple(fc.constantFrom('a', 'b'), number, number, fc.constantFrom('.avi', '.mp4', '.wav', '.gif'))
    .map((pieces) => pieces.join(''));
  fc.assert(
    fc.property(
      fc.uniqueArray(fc.tuple(name, fc.nat(3)), { selector: ([path]) => path, size: 'medium' }),
      (files) => {
        const grouped = groupFiles(files.map(fileOf)).flatMap(({ paths }) => paths);
        expect(grouped.sort()).toEqual(files.map(([path]) => path).sort());
      },
    ),
  );
});

test('only plain media files are listed, and a missing folder has none', async () => {
  const { folder } = await folderWith('a.AVI', 'notes.txt', '.hidden.avi');
  mkdirSync(join(folder, 'folder.avi'));
  symlinkSync('nowhere', join(folder, 'dangling.avi'));
  expect((await listMediaFiles(folder)).map(({ path }) => basename(path))).toEqual(['a.AVI']);
  expect(await listMediaFiles(join(folder, 'missing'))).toEqual([]);
  await expect(listMediaFiles(join(folder, 'notes.txt'))).rejects.toThrow('Cannot read');
});

test('rename and delete take all parts and WAV files, and nothing else', async () => {
  const { folder, recording, contents } = await folderWith('a.avi', 'a-002.avi', 'a.wav', 'a-004.avi');
  await renameFiles(planRename(recording, ' v1.2 二.AVI '));
  expect(contents()).toEqual({
    'v1.2 二.avi': 'a.avi',
    'v1.2 二-002.avi': 'a-002.avi',
    'v1.2 二.wav': 'a.wav',
    'a-004.avi': 'a-004.avi',
  });
  await deleteRecording(groupFiles(await listMediaFiles(folder)).find(({ parts }) => parts.length > 1));
  expect(readdirSync(folder)).toEqual(['a-004.avi']);
});

test('a rename that would replace or take in another file changes nothing', async () => {
  const { folder, recording, contents } = await folderWith(
    'a.avi',
    'a-002.avi',
    'b-002.avi',
    'c.wav',
    'd-003.avi',
  );
  const before = contents();
  const rename = async (name) => renameFiles(planRename(recording, name));
  await expect(rename('b')).rejects.toThrow('"b-002.avi": that name is taken');
  await expect(rename('c')).rejects.toThrow('one recording with "c.wav"');
  await expect(rename('d')).rejects.toThrow('one recording with "d-003.avi"');
  // The first part's name fits in 255 bytes, and the second's does not.
  await expect(rename('e'.repeat(250))).rejects.toThrow('too long');
  for (const name of ['', ' ', '.e', '../e', 'e\x1b'])
    await expect(rename(name)).rejects.toThrow('Use a name');
  expect(planRename(recording, 'a').size).toBe(0);

  const plan = planRename(recording, 'late');
  writeFileSync(join(folder, 'late-002.avi'), 'came meanwhile');
  await expect(renameFiles(plan)).rejects.toThrow('that name is taken');
  expect(contents()).toEqual({ ...before, 'late-002.avi': 'came meanwhile' });
});
