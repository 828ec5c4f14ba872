import { statSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { smallDisk } from '../support/disks.js';
import { largest } from '../support/measure.js';
import { decodeAll, probe, sound } from '../support/media.js';
import { until, usePriority } from '../support/processes.js';

const infoOf = async (desktop, path) =>
  JSON.parse((await desktop.krut('info', path, '--json').exited).stdout);

test.each(['a.mov', 'a.wav'])('%s keeps a size limit, and survives a kill and a full disk', async (name) => {
  usePriority();
  const desktop = new Desktop();
  const { files } = await desktop.record(
    '--source',
    'demo',
    '--audio',
    'demo',
    '-o',
    `parts/${name}`,
    '--duration',
    2,
    '--max-file-size',
    '150kB',
  );
  expect(files.length).toBeGreaterThan(2);
  expect(largest(files.map(({ path }) => statSync(path).size))).toBeLessThanOrEqual(150e3);
  expect(files.reduce((sum, { path }) => sum + sound(path).length, 0)).toBe(96_000);

  const recorder = await desktop.recording('--source', 'demo', '--audio', 'demo', '-o', name);
  const startedMs = Date.now();
  await desktop.recorded(5);
  recorder.kill('SIGKILL');
  const livedSeconds = (Date.now() - startedMs) / 1000;
  await recorder.exited;
  decodeAll(desktop.path(name));
  expect(livedSeconds - probe(desktop.path(name)).seconds).toBeLessThan(1);
  expect((await infoOf(desktop, name)).needsRepair).toBe(false);

  const disk = await smallDisk(desktop, 'size=20m');
  const squeezed = await desktop.recording('--source', 'demo', '--audio', 'demo', '-o', `${disk}/${name}`);
  await until('some data', () => statSync(`${disk}/${name}`).size > 200e3);
  expect(() => writeFileSync(`${disk}/ballast`, Buffer.alloc(30e6))).toThrow('ENOSPC');
  const { path, durationSeconds } = await resultOf(squeezed, 1);
  decodeAll(path);
  expect(probe(path).seconds).toBeCloseTo(durationSeconds, 1);
});
