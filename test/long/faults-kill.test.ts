import { readdirSync, readFileSync, statSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CLOCK_SCREEN } from '../support/beat.js';
import { BIN, Desktop } from '../support/desktop.js';
import { atLeast, clockFrames } from '../support/measure.js';
import { expectFinished, probe, recordFor, secondsOnDisk } from '../support/media.js';
import { childrenOf, passing, usePriority } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';

const OUT = ['-o', 'out/a.avi'];

/** The length that the files state to ffmpeg, and that of the sound that it decodes from them. */
async function totalSeconds(desktop, paths) {
  const inputs = paths.flatMap((path) => ['-i', path]);
  const joined = [
    '-filter_complex',
    `concat=n=${paths.length}:v=0:a=1`,
    '-vn',
    '-f',
    's16le',
    '-y',
    'sound.raw',
  ];
  const { code, stderr } = await desktop.start('ffmpeg', ['-nostdin', ...inputs, ...joined]).exited;
  const durations = [...stderr.matchAll(/Duration: 00:00:([\d.]+)/g)].map(([, seconds]) => Number(seconds));
  expect([code, durations.length], stderr).toEqual([0, paths.length]);
  return {
    stated: durations.reduce((a, b) => a + b),
    decoded: statSync(desktop.path('sound.raw')).size / 192_000,
  };
}

test.each([
  ['a moving screen', 'clock', []],
  ['a still screen', 'still', []],
  ['constant rollover', 'clock', ['--max-file-duration', '0.1']],
  ['TSCC', 'clock', ['--codec', 'tscc']],
])('SIGKILL at any moment of %s loses under a second, and leaves nothing behind', async (_, scene, args) => {
  usePriority();
  const desktop = await (await new Desktop().withScreen(CLOCK_SCREEN)).withSound();
  await desktop.scene(scene, scene === 'clock' ? 16 : 'gradient');
  for (const [attempt, delayMs] of fc.sample(fc.noBias(fc.integer({ min: 1100, max: 2300 })), 3).entries()) {
    const recorder = await desktop.recording('-o', `${attempt}/a.avi`, '--audio', 'mic', ...args);
    const startedMs = Date.now();
    await passing(delayMs);
    expect(childrenOf(recorder.pid)).toEqual([]);
    // These two kinds of shared memory outlive their process. A memfd does not.
    const maps = readFileSync(`/proc/${recorder.pid}/maps`, 'utf8');
    expect(maps).toContain('memfd:krut');
    expect(maps).not.toMatch(/SYSV|\/dev\/shm/);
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
    const { stated, decoded } = await totalSeconds(desktop, atLeast(1, parts));
    expect(livedSeconds - stated).toBeLessThan(1);
    expect(Math.abs(stated - decoded)).toBeLessThan(0.55);
    if (scene === 'clock' && !args.includes('--max-file-duration'))
      expect(startedMs + 1000 * livedSeconds - clockFrames(parts[0]).at(-1).shownMs).toBeLessThan(1000);
  }
});

test('after a kill the TUI offers a repair, once, and never for a recorder that is alive', async () => {
  const desktop = new Desktop();
  const path = desktop.path('out/a.avi');
  const recorder = await desktop.recording('--source', 'demo', ...OUT);
  await recordFor(path, 1);
  const openInterface = () => Terminal.open(desktop, ['--source', 'demo']);
  const expectNoOffer = async () => {
    const terminal = await openInterface();
    // The hint bar is the last line drawn, and under an offer it has other keys.
    await terminal.shows('r record');
    expect(terminal.text).not.toContain('cut off');
    await terminal.close();
  };
  await expectNoOffer();
  recorder.kill('SIGKILL');
  await recorder.exited;
  const original = readFileSync(path);

  const putOff = await openInterface();
  await putOff.shows('y repair');
  putOff.press('o');
  await putOff.shows('Settings');
  await putOff.close();

  const terminal = await openInterface();
  await terminal.shows(/~\/out\/a\.avi was cut off[^]*y repair/);
  terminal.press('y');
  await terminal.shows(/▸ a-repaired\.avi[^]*Repaired as/);
  expectFinished(desktop.path('out/a-repaired.avi'));
  expect(probe(desktop.path('out/a-repaired.avi')).seconds).toBeGreaterThanOrEqual(
    secondsOnDisk(path) - 0.001,
  );
  expect(readFileSync(path).equals(original)).toBe(true);
  await expectNoOffer();
});

test('data is synced to the disk regularly, by a thread that does not write', async () => {
  const desktop = new Desktop();
  const traced = ['-f', '--seccomp-bpf', '-o', 'trace', '-e', 'trace=fdatasync,pwrite64'];
  usePriority();
  const { code } = await desktop.start('strace', [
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
  expect(code).toBe(0);
  expect(threadsOf('pwrite64').length).toBeGreaterThanOrEqual(4);
  expect(threadsOf('fdatasync').length).toBeGreaterThanOrEqual(4);
  expect(threadsOf('pwrite64').filter((id) => threadsOf('fdatasync').includes(id))).toEqual([]);
});
