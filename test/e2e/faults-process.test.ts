import { existsSync, readdirSync, readFileSync, readlinkSync, statSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BIN, Desktop, resultOf } from '../support/desktop.js';
import { clockFrames, largest, toneOffsets } from '../support/measure.js';
import {
  decodeAll,
  expectFinished,
  frames,
  packets,
  probe,
  recordFor,
  secondsOnDisk,
  sound,
} from '../support/media.js';
import { passing, run, until } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';

const OUT = ['-o', 'out/a.avi'];

test.each([
  ['a moving screen', 'clock', []],
  ['a still screen', 'still', []],
  ['constant rollover', 'clock', ['--max-file-duration', '0.1']],
  ['TSCC', 'clock', ['--codec', 'tscc']],
])('SIGKILL at any moment of %s loses under a second, and leaves nothing behind', async (_, scene, args) => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  await desktop.scene(scene, 'gradient');
  const traces = () => [
    readdirSync('/dev/shm'),
    readFileSync('/proc/sysvipc/shm', 'utf8').split('\n').length,
  ];
  const before = traces();
  for (const [attempt, delayMs] of fc.sample(fc.noBias(fc.integer({ min: 1100, max: 2300 })), 3).entries()) {
    const recorder = await desktop.recording('-o', `${attempt}/a.avi`, ...args);
    const startedMs = Date.now();
    await passing(delayMs);
    expect(readFileSync(`/proc/${recorder.pid}/task/${recorder.pid}/children`, 'utf8')).toBe('');
    recorder.kill('SIGKILL');
    const livedSeconds = (Date.now() - startedMs) / 1000;
    await recorder.exited;

    const names = readdirSync(desktop.path(`${attempt}`));
    expect(names.filter((name) => !/^a(-\d{3})?\.avi$/.test(name))).toEqual([]);
    // A kill within the instant between making a part and writing its first frame leaves it without one.
    const parts = names
      .map((name) => desktop.path(`${attempt}`, name))
      .filter((path) => secondsOnDisk(path) > 0);
    expect(names.length - parts.length).toBeLessThanOrEqual(1);
    const decoded = (path) => run('ffmpeg', ['-i', path, '-map', '0:a', '-f', 's16le', '-']).length / 192_000;
    const stated = (path) =>
      Number(run('ffprobe', ['-show_entries', 'format=duration', '-of', 'csv=p=0', path]));
    const sum = (measure) => parts.reduce((total, path) => total + measure(path), 0);
    expect(livedSeconds - sum(stated)).toBeLessThan(1);
    expect(Math.abs(sum(stated) - sum(decoded))).toBeLessThan(0.55);
    if (scene === 'clock' && parts.length === 1)
      expect(startedMs + 1000 * livedSeconds - clockFrames(parts[0]).at(-1).shownMs).toBeLessThan(1000);
  }
  expect(traces()).toEqual(before);
});

test('after a kill the TUI offers a repair, once, and never for a recorder that is alive', async () => {
  const desktop = new Desktop();
  const path = desktop.path('out/a.avi');
  const recorder = await desktop.recording('--source', 'demo', ...OUT);
  await recordFor(path, 1);
  const openInterface = () => Terminal.open(desktop, ['--source', 'demo']);
  expect((await openInterface()).text).not.toContain('cut off');
  recorder.kill('SIGKILL');
  await recorder.exited;
  const original = readFileSync(path);

  const terminal = await openInterface();
  await terminal.shows(/~\/out\/a\.avi was cut off[^]*y repair/);
  terminal.press('y');
  await terminal.shows(/▸ a-repaired\.avi[^]*Repaired as/);
  expectFinished(desktop.path('out/a-repaired.avi'));
  expect(probe(desktop.path('out/a-repaired.avi')).seconds).toBeGreaterThanOrEqual(
    secondsOnDisk(path) - 0.001,
  );
  expect(readFileSync(path).equals(original)).toBe(true);
  expect((await openInterface()).text).not.toContain('cut off');
});

test('data is synced to the disk regularly, by a thread that does not write', async () => {
  const desktop = new Desktop();
  const traced = ['-f', '--seccomp-bpf', '-o', 'trace', '-e', 'trace=fdatasync,pwrite64'];
  await desktop.start('strace', [
    ...traced,
    process.execPath,
    BIN,
    'record',
    '--source',
    'demo',
    '--duration',
    '4',
    ...OUT,
  ]).exited;
  const threadsOf = (call) =>
    [...readFileSync(desktop.path('trace'), 'utf8').matchAll(new RegExp(`^(\\d+) +${call}\\(`, 'gm'))].map(
      ([, id]) => id,
    );
  expect(threadsOf('fdatasync').length).toBeGreaterThanOrEqual(4);
  expect(threadsOf('pwrite64').filter((id) => threadsOf('fdatasync').includes(id))).toEqual([]);
});

test.each([['SIGINT', 'SIGINT'], ['SIGTERM'], ['SIGHUP']])(
  '%s on a still screen gives a finished file',
  async (...signals) => {
    const desktop = await (await new Desktop().withScreen()).withSound();
    const recorder = await desktop.recording(...OUT);
    await recordFor(desktop.path('out/a.avi'), 0.7);
    for (const signal of signals) {
      recorder.kill(signal);
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
    const { path, frames: counts } = await resultOf(recorder);
    expectFinished(path);
    expect(packets(path).at(-1).slot).toBe(counts.total - 1);
  },
);

test.each([
  ['the TUI', []],
  ['record', ['record']],
])('closing the terminal of %s gives a finished file', async (_, command) => {
  const desktop = await new Desktop().withScreen();
  const terminal =
    command.length > 0 ? new Terminal(desktop, [...command, ...OUT]) : await Terminal.open(desktop, OUT);
  terminal.press('r');
  await recordFor(desktop.path('out/a.avi'), 0.7);
  await terminal.close();
  expectFinished(desktop.path('out/a.avi'));
});

test('time for which the process is stopped is left out, and sound stays on the picture', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  const recorder = await desktop.recording(...OUT, '--audio', 'system', '--duration', 6);
  await recordFor(desktop.path('out/a.avi'), 1.5);
  recorder.kill('SIGSTOP');
  await passing(4000);
  recorder.kill('SIGCONT');
  const { path, warnings } = await resultOf(recorder);

  expect([probe(path).seconds, warnings]).toEqual([6, [expect.stringContaining('suspended')]]);
  const shown = clockFrames(path);
  const jump = shown.findIndex((frame, i) => frame.shownMs - shown[i - 1]?.shownMs > 3500);
  expect(shown[jump].ms - shown[jump - 1].ms).toBeLessThan(300);
  const offsets = toneOffsets(path).filter(({ flashMs }) => Math.abs(flashMs - shown[jump].ms) > 500);
  expect(offsets.filter(({ flashMs }) => flashMs > shown[jump].ms).length).toBeGreaterThanOrEqual(2);
  expect(largest(offsets.map(({ offsetMs }) => offsetMs))).toBeLessThan(20);
});

test('jumps of the wall clock change nothing', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  const setClock = (offset) => writeFileSync(desktop.path('clock'), offset);
  setClock('-2d');
  const library = run('dpkg', ['-L', 'libfaketime'])
    .toString()
    .match(/^.*libfaketimeMT\.so\.1$/m)[0];
  const env = {
    LD_PRELOAD: library,
    FAKETIME_TIMESTAMP_FILE: desktop.path('clock'),
    FAKETIME_CACHE_DURATION: '1',
    FAKETIME_DONT_FAKE_MONOTONIC: '1',
    FAKETIME_FORCE_MONOTONIC_FIX: '0',
  };
  const recorder = desktop.start(
    process.execPath,
    [BIN, 'record', '--json', ...OUT, '--audio', 'system', '--duration', '7'],
    { env },
  );
  for (const offset of ['+5h', '-9h']) {
    await recordFor(desktop.path('out/a.avi'), 1.5);
    setClock(offset);
  }
  const { path, startedAt } = await resultOf(recorder);
  expect(Date.now() - Date.parse(startedAt)).toBeGreaterThan(47 * 3_600_000);
  const shown = clockFrames(path);
  expect(shown.at(-1).shownMs - shown[0].shownMs).toBeCloseTo(7000, -2.5);
  expect(toneOffsets(path).length).toBeGreaterThanOrEqual(5);
  expect(largest(toneOffsets(path).map(({ offsetMs }) => offsetMs))).toBeLessThan(20);
});

const FAULTS = { throws: "throw new Error('planted')", exits: 'process.exit(7)', hangs: 'for (;;);' };

test.each([
  ...['screen', 'cursor', 'audio', 'writer', 'encoder'].flatMap((thread) => [
    [thread, 'throws'],
    [thread, 'exits'],
  ]),
  ['screen', 'hangs'],
  ['audio', 'hangs'],
])('when the %s thread %s, what was written is finished and the error is shown', async (thread, fault) => {
  const desktop = new Desktop();
  const planted = `setInterval(() => {
    if (process.argv[1]?.endsWith('${thread === 'encoder' ? 'worker' : thread}.js') && fs.existsSync('now')) { fs.writeFileSync('struck', ''); ${FAULTS[fault]} }
  }, 1).unref();`;
  writeFileSync(
    desktop.path('plant.cjs'),
    `const fs = require('fs'); if (!require('worker_threads').isMainThread) ${planted}`,
  );
  desktop.env.NODE_OPTIONS = '--require ./plant.cjs';
  const recorder = await desktop.recording(
    '--source',
    'demo',
    ...OUT,
    '--jpeg-library',
    thread === 'encoder' ? 'sharp' : 'auto',
  );
  await recordFor(desktop.path('out/a.avi'), 0.7);
  writeFileSync(desktop.path('now'), '');
  await until('the fault', () => existsSync(desktop.path('struck')));
  if (fault === 'hangs') recorder.kill('SIGINT');

  const { path, error, stderr, files } = await resultOf(recorder, 1);
  expect(error).toMatch({ throws: /planted/, exits: /code:? 7/, hangs: /stopped answering/ }[fault]);
  expect(error).toContain('thread');
  expect(stderr).not.toMatch(/^\s+at /m);
  expectFinished(path);
  expect(probe(path).seconds).toBeGreaterThanOrEqual(0.7);
  expect([readdirSync(desktop.path('out')), files[0].sizeBytes]).toEqual([['a.avi'], statSync(path).size]);
});

test('recorders that start in the same second get a file each', async () => {
  const desktop = new Desktop();
  writeFileSync(
    desktop.path('same-second.cjs'),
    'for (const part of ["Minutes", "Seconds"]) Date.prototype[`get${part}`] = () => 0;',
  );
  desktop.env.NODE_OPTIONS = '--require ./same-second.cjs';
  const results = await Promise.all(
    [1, 2, 3].map(() => desktop.record('--source', 'demo', '--duration', 0.5)),
  );
  expect(results.map(({ path }) => path.replace(/.*00-00/, '')).sort()).toEqual(['.avi', '_2.avi', '_3.avi']);
  for (const { path } of results)
    expect([frames(path).at(-1).slot, sound(path).length]).toEqual([14, 24_000]);
});

test("another user can read neither the shared memory nor the recorder's notes", async () => {
  const desktop = await new Desktop().withScreen();
  const recorder = await desktop.recording(...OUT, '--audio', 'none');
  const descriptors = readdirSync(`/proc/${recorder.pid}/fd`).map((fd) => `/proc/${recorder.pid}/fd/${fd}`);
  const memory = descriptors.filter((path) => readlinkSync(path).includes('memfd:krut'));
  const notes = desktop.path('.local/state/krut-tui/unfinished');
  const modes = [...memory, notes, `${notes}/${readdirSync(notes)[0]}`].map((path) =>
    (statSync(path).mode & 0o777).toString(8),
  );
  expect(modes).toEqual(['600', '700', '600']);
  expect(readFileSync(`/proc/${recorder.pid}/maps`, 'utf8')).not.toMatch(/SYSV|\/dev\/shm/);
  await recordFor(desktop.path('out/a.avi'), 0.1);
  recorder.kill('SIGINT');
  decodeAll((await resultOf(recorder)).path);
  expect(readdirSync(notes)).toEqual([]);
});
