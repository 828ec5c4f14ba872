import { readdirSync, readFileSync, readlinkSync, statSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { decodeAll, frames, recordFor, sound } from '../support/media.js';
import { SwayDesktop } from '../support/sway.js';
import { WaylandDesktop } from '../support/wayland.js';

const OUT = ['-o', 'out/a.avi'];

test('recorders that start in the same second get a file each', async () => {
  const desktop = new Desktop();
  writeFileSync(
    desktop.path('same-second.cjs'),
    'for (const part of ["Minutes", "Seconds"]) Date.prototype[`get${part}`] = () => 0;',
  );
  desktop.env.NODE_OPTIONS = '--require ./same-second.cjs';
  const results = await Promise.all(
    [1, 2, 3].map(() => desktop.record('--source', 'demo', '--audio', 'demo', '--duration', 0.5)),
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
  const modeOf = (path) => (statSync(path).mode & 0o777).toString(8);
  expect(new Set(memory.map(modeOf))).toEqual(new Set(['600']));
  expect(new Set(memory.map((path) => statSync(path).ino)).size).toBe(2);
  expect([notes, `${notes}/${readdirSync(notes)[0]}`].map(modeOf)).toEqual(['700', '600']);
  expect(readFileSync(`/proc/${recorder.pid}/maps`, 'utf8')).not.toMatch(/SYSV|\/dev\/shm/);
  await recordFor(desktop.path('out/a.avi'), 0.1);
  recorder.kill('SIGINT');
  decodeAll((await resultOf(recorder)).path);
  expect(readdirSync(notes)).toEqual([]);
});

test.each([
  ['X11', async () => (await new Desktop().withScreen()).withSound()],
  ['sway', () => SwayDesktop.open(['mode 160x120'])],
  ['Mutter', () => WaylandDesktop.open()],
])('on %s a program that the recorder starts inherits no way to the screen or the file', async (_, open) => {
  const desktop = await open();
  await desktop.record(...OUT, '--', 'sh', '-c', 'sleep 0.5; exec ls -l /proc/self/fd > fds');
  const fds = readFileSync(desktop.path('fds'), 'utf8');
  expect(fds).toContain(' 0 -> ');
  expect(fds).not.toMatch(/ (?![012] )\d+ -> .*(socket|memfd|anon_inode|a\.avi)/);
});
