import { mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BIN, Desktop, resultOf } from '../support/desktop.js';
import { smallDisk } from '../support/disks.js';
import { atLeast } from '../support/measure.js';
import { expectFinished, probe } from '../support/media.js';
import { until, usePriority } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';

const DEMO = ['--source', 'demo', '--audio', 'demo', '--codec', 'mjpeg'];

const fill = (folder) =>
  expect(() => writeFileSync(`${folder}/ballast`, Buffer.alloc(40e6))).toThrow('ENOSPC');

test.each([[[]], [['--max-file-duration', '1']]])(
  'filling the disk gives a warning, a clean stop and the cause %j',
  async (args) => {
    const desktop = new Desktop();
    const disk = await smallDisk(desktop, 'size=4m');
    const { files, error, stderr } = await resultOf(
      desktop.krut('record', '--json', ...DEMO, '--output-dir', disk, ...args),
      1,
    );
    expect(stderr).toMatch(
      /Warning: The disk is nearly full[^]*Saved[^]*krut-tui: Cannot write .*the disk is full/,
    );
    expect(error).toContain('the disk is full');
    for (const { path } of atLeast(1, files)) expectFinished(path);
    expect(files.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0)).toBeGreaterThan(2e6);
  },
);

test.each([[[]], [['--max-file-duration', '0.2']]])(
  'when another program fills the disk, the file is still finished %j',
  async (args) => {
    // Starved of CPU it would take hundreds of nearly empty parts to write that much.
    usePriority();
    const desktop = new Desktop();
    const disk = await smallDisk(desktop, 'size=30m');
    const recorder = await desktop.recording(...DEMO, '-o', `${disk}/a.avi`, ...args);
    await until(
      'some data',
      () => readdirSync(disk).reduce((sum, name) => sum + statSync(`${disk}/${name}`).size, 0) > 700e3,
    );
    fill(disk);
    const { files, error, durationSeconds } = await resultOf(recorder, 1);
    expect(error).toContain('the disk is full');
    expect(durationSeconds).toBeGreaterThan(0.6);
    expect(readdirSync(disk)).toHaveLength(files.length + 1);
    for (const file of atLeast(1, files)) {
      expectFinished(file.path);
      expect([statSync(file.path).size, Number(probe(file.path).video.nb_frames)]).toEqual([
        file.sizeBytes,
        file.frames,
      ]);
    }
  },
);

test.each([
  ['is seen coming', 'demo', 3e6, /Warning: The system allows files of only 3 MB/],
  ['is below the size of the shared memory', 'x11', 300e3, /no MIT-SHM/],
])('a file size limit that %s ends in a playable file and the cause', async (_, source, limit, sign) => {
  const desktop = await new Desktop().withScreen();
  await desktop.scene('clock', 16);
  const recorder = desktop.start('prlimit', [
    `--fsize=${limit}`,
    process.execPath,
    BIN,
    'record',
    '--codec',
    'mjpeg',
    '--json',
    '--source',
    source,
  ]);
  const { path, error, stderr } = await resultOf(recorder, 1);
  expect([error, stderr]).toEqual([expect.stringContaining('--max-file-size'), expect.stringMatching(sign)]);
  expectFinished(path);
});

test.each([
  ['read-only', 'ro', 'the file system is read-only'],
  ['full', 'size=1m', 'the disk is full'],
])('a %s disk is an error before recording starts', async (kind, options, cause) => {
  const desktop = new Desktop();
  const disk = await smallDisk(desktop, options);
  if (kind === 'full') fill(disk);
  const { code, stderr } = await desktop.krut('record', ...DEMO, '--output-dir', disk).exited;
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(new RegExp(`^krut-tui: Cannot write .*${cause}.*\n$`)),
  ]);
  expect(readdirSync(disk).filter((name) => name !== 'ballast')).toEqual([]);

  const terminal = await Terminal.open(desktop, [...DEMO, '--output-dir', disk]);
  terminal.press('r');
  await terminal.shows(new RegExp(`FAILED[^]*${cause.replaceAll(' ', '\\s+')}`));
  expect((await desktop.krut('config', 'set', 'output-dir', disk).exited).code).toBe(0);
  expect((await desktop.krut('doctor').exited).stdout).toMatch(new RegExp(`FAIL +output folder .*${cause}`));
});

test('a folder without permission is an error before recording starts', async () => {
  const desktop = new Desktop();
  const disk = desktop.path('locked');
  mkdirSync(disk, 0o555);
  // In a user namespace of its own, even root has no privileges.
  const { code, stderr } = await desktop.start('unshare', [
    '--user',
    process.execPath,
    BIN,
    'record',
    ...DEMO,
    '--output-dir',
    disk,
  ]).exited;
  expect([code, stderr]).toEqual([1, expect.stringContaining('no permission')]);
});
