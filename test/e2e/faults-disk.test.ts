import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BIN, Desktop, resultOf } from '../support/desktop.js';
import { smallDisk, stallingDisk } from '../support/disks.js';
import { amplitudeAt, clockFrames, largest, timingErrorsMs, withoutRepeats } from '../support/measure.js';
import { expectFinished, probe, recordFor, sound } from '../support/media.js';
import { until } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';

const DEMO = ['--source', 'demo'];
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
    for (const { path } of files) expectFinished(path);
    expect(files.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0)).toBeGreaterThan(2e6);
  },
);

test.each([[[]], [['--max-file-duration', '0.2']]])(
  'when another program fills the disk, the file is still finished %j',
  async (args) => {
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
    for (const file of files) {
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
  await desktop.scene('clock');
  const recorder = desktop.start('prlimit', [
    `--fsize=${limit}`,
    process.execPath,
    BIN,
    'record',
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

test('a disk that stalls costs counted frames, but no memory, sound or time', async () => {
  const desktop = await (await new Desktop().withScreen('1280x720x24')).withSound();
  await desktop.scene('churn');
  const [clock] = await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'room', 1000, 'steady')]);
  const disk = await stallingDisk(desktop);
  const recorder = await desktop.recording('-o', `${disk.folder}/a.avi`, '--duration', 9);
  const residentMb = () =>
    readFileSync(`/proc/${recorder.pid}/status`, 'utf8').match(/VmRSS:\s+(\d+)/)[1] / 1000;
  await recordFor(`${disk.store}/a.avi`, 2);
  const before = residentMb();
  disk.stall();
  const untilMs = Date.now() + 5000;
  await until('the stall to last', () => Date.now() > untilMs);
  // Five seconds of this scene are about 100 MB.
  expect(residentMb() - before).toBeLessThan(30);
  disk.resume();
  const { frames, startedAt } = await resultOf(recorder);

  const path = `${disk.store}/a.avi`;
  expect([probe(path).seconds, frames.dropped > 60, frames.dropped <= frames.repeated]).toEqual([
    9,
    true,
    true,
  ]);
  const samples = sound(path);
  for (let at = 4800; at < 9 * 48000; at += 4800)
    expect(amplitudeAt(samples.subarray(at, at + 4800), 1000)).toBeGreaterThan(0.2);
  const fresh = withoutRepeats(clockFrames(path));
  expect(largest(timingErrorsMs(fresh, clock, Date.parse(startedAt)))).toBeLessThan(67);
});
