import {
  chmodSync,
  linkSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { frame } from '../../dist/cli/commands/frame.js';
import { replaceWith, writeWhole } from '../../dist/pipeline/files/drafts.js';
import { exportFiles } from '../../dist/pipeline/tools/export/export.js';
import { savePicture } from '../../dist/pipeline/tools/picture-file.js';
import { finishInPlace, repairFile } from '../../dist/pipeline/tools/repair.js';
import { movieOf, recordAvi } from '../support/mp4.js';
import { later, scratch } from '../support/processes.js';

const text = (path) => readFileSync(path, 'latin1');
const isLink = (path) => lstatSync(path).isSymbolicLink();
const writeNew = (path, ifTaken) => writeWhole({ path, ifTaken }, (draft) => writeFileSync(draft, 'new'));

function folderWithInput() {
  const folder = scratch();
  writeFileSync(join(folder, 'in.avi'), recordAvi({ frames: 3 }).sink.bytes);
  return { folder, at: (...names) => join(folder, ...names) };
}

function otherFileSystem(than) {
  const folder = mkdtempSync('/dev/shm/krut-test-');
  later(() => rmSync(folder, { recursive: true }));
  expect(statSync(folder).dev).not.toBe(statSync(than).dev);
  return folder;
}

const PIXEL = { width: 1, height: 1, pixels: new Uint8Array(4) };
const byExport = (input, path) => exportFiles([input], { path, ifTaken: 'overwrite' });

test.each([
  ['an export that copies', '.mp4', 'ftyp', byExport],
  ['an export by ffmpeg', '.wav', 'WAVE', byExport],
  ['a repair', '.avi', 'AVI ', (input, output) => repairFile(input, { output, overwrite: true })],
  ['a picture', '.png', 'PNG', (_, path) => savePicture(PIXEL, { path, ifTaken: 'overwrite' }, 80)],
])(
  '%s goes through a chain of links to another file system, and keeps the mode',
  async (_, extension, mark, write) => {
    const { folder, at } = folderWithInput();
    const far = otherFileSystem(folder);
    const [link, real] = [at(`link${extension}`), join(far, 'real')];
    writeFileSync(real, 'old', { mode: 0o600 });
    symlinkSync(real, at('middle'));
    symlinkSync('middle', link);
    expect((await write(at('in.avi'), link)).path).toBe(link);
    expect([isLink(link), isLink(at('middle')), statSync(real).mode & 0o777]).toEqual([true, true, 0o600]);
    expect(text(real).slice(0, 12)).toContain(mark);
    expect([readdirSync(far), readdirSync(folder).length]).toEqual([['real'], 3]);
  },
);

test.each([symlinkSync, linkSync])('an output that is a link to the input is refused (%#)', async (link) => {
  const { at } = folderWithInput();
  const before = text(at('in.avi'));
  for (const name of ['a.mp4', 'a.avi', 'a.png']) link(at('in.avi'), at(name));
  await expect(byExport(at('in.avi'), at('a.mp4'))).rejects.toThrow('-o names one of the files');
  await expect(repairFile(at('in.avi'), { output: at('a.avi'), overwrite: true })).rejects.toThrow(
    '-o names the original',
  );
  await expect(frame(at('in.avi'), { output: at('a.png'), overwrite: true })).rejects.toThrow(
    '-o names the recording',
  );
  expect(text(at('in.avi'))).toBe(before);
});

test('a repair that fails, and an export that is cancelled, leave the old file whole', async () => {
  const { folder, at } = folderWithInput();
  const whole = readFileSync(at('in.avi'));
  writeFileSync(at('empty.avi'), whole.subarray(0, whole.indexOf('movi') + 12));
  for (const name of ['old.avi', 'old.mp4']) writeFileSync(at(name), 'old');
  await expect(repairFile(at('empty.avi'), { output: at('old.avi'), overwrite: true })).rejects.toThrow(
    /Cannot repair .*nothing to recover/,
  );
  await expect(
    exportFiles(
      [at('in.avi')],
      { path: at('old.mp4'), ifTaken: 'overwrite' },
      { signal: AbortSignal.abort() },
    ),
  ).rejects.toThrow('cancelled');
  expect([text(at('old.avi')), text(at('old.mp4')), readdirSync(folder).length]).toEqual(['old', 'old', 4]);
});

test('a file whose writer died is finished behind its link', async () => {
  const { at } = folderWithInput();
  writeFileSync(at('real'), readFileSync(at('in.avi')).subarray(0, -20));
  symlinkSync('real', at('link.avi'));
  await finishInPlace(at('link.avi'));
  expect([isLink(at('link.avi')), movieOf(readFileSync(at('real'))).needsRepair]).toEqual([true, false]);
});

describe('a link', () => {
  test('to nothing is written through without --overwrite, and a link to a file is not', async () => {
    const { at } = folderWithInput();
    symlinkSync('real', at('link'));
    await writeNew(at('link'), 'refuse');
    expect([isLink(at('link')), text(at('real'))]).toEqual([true, 'new']);
    await expect(writeNew(at('link'), 'refuse')).rejects.toThrow('already exists');
  });

  test('under a name that we chose is passed over', async () => {
    const { folder, at } = folderWithInput();
    symlinkSync('real', at('link'));
    await writeNew(at('link'), 'number');
    expect(readdirSync(folder).sort()).toEqual(['in.avi', 'link', 'link_2']);
  });

  test('with .. in it is followed as the system follows it', async () => {
    const { at } = folderWithInput();
    mkdirSync(at('deep', 'inner'), { recursive: true });
    symlinkSync('deep/inner', at('short'));
    symlinkSync('../real', at('short', 'link'));
    await writeNew(at('short', 'link'), 'overwrite');
    expect(text(at('deep', 'real'))).toBe('new');
  });

  test.each([
    ['link', 'in a circle'],
    ['none/real', 'a folder that does not exist'],
    ['.', 'not a plain file'],
  ])('to %s is refused with the cause', async (destination, cause) => {
    const { folder, at } = folderWithInput();
    symlinkSync(destination, at('link'));
    await expect(writeNew(at('link'), 'overwrite')).rejects.toThrow(cause);
    expect(readdirSync(folder).sort()).toEqual(['in.avi', 'link']);
  });
});

test('another hard link keeps the old content, and a file that appears meanwhile is not replaced', async () => {
  const { at } = folderWithInput();
  writeFileSync(at('a'), 'old');
  linkSync(at('a'), at('backup'));
  await writeNew(at('a'), 'overwrite');
  expect([text(at('a')), text(at('backup'))]).toEqual(['new', 'old']);
  const raced = writeWhole({ path: at('b'), ifTaken: 'refuse' }, (draft) => {
    writeFileSync(draft, 'new');
    writeFileSync(at('b'), 'theirs');
  });
  await expect(raced).rejects.toThrow('already exists');
  expect(text(at('b'))).toBe('theirs');
});

test('a draft replaces a file on another file system', () => {
  const { folder, at } = folderWithInput();
  const far = otherFileSystem(folder);
  writeFileSync(at('draft'), 'new');
  writeFileSync(join(far, 'a'), 'old');
  chmodSync(join(far, 'a'), 0o640);
  replaceWith(at('draft'), join(far, 'a'));
  expect([text(join(far, 'a')), statSync(join(far, 'a')).mode & 0o777]).toEqual(['new', 0o640]);
  expect([readdirSync(folder), readdirSync(far)]).toEqual([['in.avi'], ['a']]);
});

test("a killed export's draft is removed once nothing in it has changed for a day", async () => {
  const folder = scratch();
  const twoDaysAgo = new Date(Date.now() - 48 * 3600_000);
  for (const name of ['.krut-draft-killed', '.krut-draft-active', '.krut-draft-of-mine']) {
    mkdirSync(join(folder, name));
    writeFileSync(join(folder, name, 'draft'), '');
    if (!name.endsWith('active')) utimesSync(join(folder, name, 'draft'), twoDaysAgo, twoDaysAgo);
    utimesSync(join(folder, name), twoDaysAgo, twoDaysAgo);
  }
  await writeWhole({ path: join(folder, 'a'), ifTaken: 'refuse' }, (draft) => writeFileSync(draft, ''));
  expect(readdirSync(folder).sort()).toEqual(['.krut-draft-active', '.krut-draft-of-mine', 'a']);
});
