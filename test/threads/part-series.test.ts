import {
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { partsAround, recordingIdOf, withLaterParts } from '../../dist/pipeline/files/parts.js';
import { WrittenFiles } from '../../dist/pipeline/session/capture/written-files.js';
import { listMediaFiles } from '../../dist/pipeline/tools/recordings/folder.js';
import { groupFiles } from '../../dist/pipeline/tools/recordings/group-files.js';
import { PartSeries } from '../../dist/threads/writer/part-series.js';
import { h264Frame, movieOf, STEREO, tracksOf } from '../support/mp4.js';
import { scratch } from '../support/processes.js';

/** The writer's side and the main thread's side of one recording, joined without threads. */
function begin(path, ifTaken) {
  const [completed, warnings, container] = [[], [], path.slice(-3)];
  const written = new WrittenFiles((file) => completed.push(basename(file.path)));
  const tracks = tracksOf(STEREO);
  const thread = {
    plan: { ...tracks, container, hasWavSidecar: container !== 'wav', muxerOptions: { aviVersion: 2 } },
    shared: { counters: {} },
    send: ({ file, finished, isSidecar }) =>
      finished ? written.completed(file) : written.opened(file, isSidecar),
    warn: (_, text) => warnings.push(text),
    fail(error) {
      throw error;
    },
  };
  const series = new PartSeries(thread, { path, ifTaken });
  async function record(parts) {
    for (let part = 0; part < parts; part++) {
      if (part > 0) series.next();
      if (container !== 'wav') series.writeFrame(h264Frame(0));
      series.writeSound(Buffer.alloc(6400));
    }
    await series.close(false);
  }
  return { record, written, completed, warnings };
}

const isRecording = (path) => movieOf(readFileSync(path)).tracks[0].length > 0;

test.each(['avi', 'mov', 'mp4', 'wav'])(
  'old %s parts and their sidecars stay whole until the end, and are then replaced through their links',
  async (container) => {
    const [folder, store] = [scratch(), scratch()];
    const names = [...new Set([`a.${container}`, 'a.wav', `a-002.${container}`, 'a-002.wav'])];
    const old = 'KRUTTAKE12345678';
    for (const name of names) {
      writeFileSync(join(store, name), old, { mode: 0o600 });
      symlinkSync(join(store, name), join(folder, name));
    }
    const { record, written, completed, warnings } = begin(join(folder, names[0]), 'overwrite');
    expect(statSync(join(store, `a.partial.${container}`)).mode & 0o777).toBe(0o600);
    await record(2);
    expect(names.map((name) => readFileSync(join(folder, name), 'utf8'))).toEqual(names.map(() => old));
    expect(completed).toEqual([]);

    written.replaceOldFiles();
    expect([completed, written.files.map(({ path }) => path), warnings]).toEqual([
      names,
      names.map((name) => join(folder, name)),
      [],
    ]);
    for (const name of names)
      expect([lstatSync(join(folder, name)).isSymbolicLink(), isRecording(join(store, name))]).toEqual([
        true,
        true,
      ]);
    expect(readdirSync(store).sort()).toEqual(names.toSorted());
  },
);

test('a recording with no frame leaves old files, and links to nothing, as they were', async () => {
  const folder = scratch();
  writeFileSync(join(folder, 'old.avi'), 'old');
  symlinkSync('real', join(folder, 'link.avi'));
  for (const name of ['old.avi', 'link.avi']) {
    const { record, written } = begin(join(folder, name), 'overwrite');
    await record(0);
    written.replaceOldFiles();
  }
  expect([readdirSync(folder).sort(), readFileSync(join(folder, 'old.avi'), 'utf8')]).toEqual([
    ['link.avi', 'old.avi'],
    'old',
  ]);
});

test('links to nothing are recorded through with no draft', async () => {
  const [folder, store] = [scratch(), scratch()];
  const names = ['a-002.avi', 'a.avi', 'a.wav'];
  for (const name of names) symlinkSync(join(store, name), join(folder, name));
  const { record, completed, warnings } = begin(join(folder, 'a.avi'), 'refuse');
  await record(2);
  expect([readdirSync(store).sort(), completed, warnings]).toEqual([
    names,
    ['a.avi', 'a.wav', 'a-002.avi', 'a-002.wav'],
    [],
  ]);
});

test('what a killed recording left is kept, and an old part that is not replaced is pointed out', async () => {
  const folder = scratch();
  const kept = ['a.partial-002.avi', 'a-003.avi'];
  for (const name of kept) writeFileSync(join(folder, name), 'old');
  const { record, written, completed, warnings } = begin(join(folder, 'a.avi'), 'overwrite');
  await record(2);
  written.replaceOldFiles();
  expect(completed).toEqual(['a.avi', 'a.wav', 'a-002.avi', 'a-002.wav']);
  expect(kept.map((name) => readFileSync(join(folder, name), 'utf8'))).toEqual(['old', 'old']);
  expect(warnings).toEqual([expect.stringContaining('a-003.avi')]);
});

test.each(['avi', 'mov', 'mp4'])(
  'a longer %s take is replaced whole, and what is only named like a part is not joined or listed with a recording',
  async (container) => {
    const folder = scratch();
    const path = (suffix) => join(folder, `a${suffix}.${container}`);
    async function take(suffix, parts) {
      const { record, written } = begin(path(suffix), 'overwrite');
      await record(parts);
      written.replaceOldFiles();
    }
    async function expectParts(...suffixes) {
      const rows = groupFiles(await listMediaFiles(folder), recordingIdOf);
      const { parts } = rows.find((row) => row.path === path(''));
      const all = [parts, withLaterParts(path('')), partsAround(path(suffixes.at(-1)))];
      expect(all).toEqual(Array(3).fill(suffixes.map(path)));
    }
    await take('', 3);
    await expectParts('', '-002', '-003');
    await take('', 2);
    await expectParts('', '-002');
    expect(readdirSync(folder).filter((name) => name.includes('003'))).toEqual([]);
    await take('-002', 1);
    await expectParts('');
    expect(partsAround(path('-002'))).toEqual([path('-002')]);
    // Another program's file is neither joined nor, by a later take, replaced.
    writeFileSync(path('-002'), 'no id');
    await expectParts('');
    await take('', 2);
    await expectParts('', '-003');
    expect(readFileSync(path('-002'), 'utf8')).toBe('no id');
  },
);

test('drafts that cannot be put in place are kept and reported under their own names', async () => {
  const folder = scratch();
  writeFileSync(join(folder, 'a.avi'), 'old');
  const { record, written, completed } = begin(join(folder, 'a.avi'), 'overwrite');
  await record(1);
  mkdirSync(join(folder, 'a.wav'));
  expect(() => written.replaceOldFiles()).toThrow('not a plain file');
  expect(written.keepDrafts().finalPath).toBe(join(folder, 'a.wav'));
  expect([completed, isRecording(join(folder, 'a.partial.wav'))]).toEqual([['a.avi', 'a.partial.wav'], true]);
});

test('a sidecar that is a link to its own movie is refused', () => {
  const folder = scratch();
  writeFileSync(join(folder, 'a.avi'), 'old');
  symlinkSync('a.avi', join(folder, 'a.wav'));
  expect(() => begin(join(folder, 'a.avi'), 'overwrite')).toThrow('links to one file');
});
