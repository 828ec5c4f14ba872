import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { smallDisk } from '../support/disks.js';
import { decodeAll, packets, probe } from '../support/media.js';
import { movieOf, mp4Seconds, recordMp4For } from '../support/mp4.js';
import { usePriority } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';

const DEMO = ['--source', 'demo', '--audio', 'demo'];
const needsRepair = (path) => movieOf(readFileSync(path)).needsRepair;

test('after a kill it plays with under a second lost, the TUI offers to repair it, and repair indexes it', async () => {
  usePriority();
  const desktop = new Desktop();
  const path = desktop.path('a.mp4');
  const recorder = await desktop.recording(...DEMO, '-o', path);
  const startedMs = Date.now();
  await recordMp4For(path, 1.5);
  recorder.kill('SIGKILL');
  const livedSeconds = (Date.now() - startedMs) / 1000;
  await recorder.exited;
  decodeAll(path);
  const { video, audio } = probe(path);
  expect(livedSeconds - Math.min(video.duration, audio.duration)).toBeLessThan(1);
  const hashes = packets(path).map(({ hash }) => hash);

  const terminal = await Terminal.open(desktop, DEMO);
  await terminal.shows(/a\.mp4[^]*[Rr]epair/);
  const repaired = await desktop.json('repair', path, '-o', 'whole');
  expect(repaired).toMatchObject({ path: desktop.path('whole.mp4'), frames: hashes.length });
  decodeAll(repaired.path);
  expect(packets(repaired.path).map(({ hash }) => hash)).toEqual(hashes);
  expect([needsRepair(path), needsRepair(repaired.path)]).toEqual([true, false]);
});

test('when another program fills the disk, all that was written is kept, and plays', async () => {
  const desktop = new Desktop();
  const disk = await smallDisk(desktop, 'size=4m');
  const recorder = await desktop.recording(...DEMO, '-o', `${disk}/a.mp4`);
  await recordMp4For(`${disk}/a.mp4`, 1);
  expect(() => writeFileSync(`${disk}/ballast`, Buffer.alloc(5e6))).toThrow('ENOSPC');
  const secondsBefore = mp4Seconds(`${disk}/a.mp4`);
  const { path, error, files } = await resultOf(recorder, 1);
  expect(error).toContain('the disk is full');
  decodeAll(path);
  expect([statSync(path).size, packets(path).length]).toEqual([files[0].sizeBytes, files[0].frames]);
  expect(files[0].frames).toBeGreaterThanOrEqual(Math.round(30 * secondsBefore));
});

test('when the writer thread dies, the file is finished in its place', async () => {
  const desktop = new Desktop();
  writeFileSync(
    desktop.path('plant.cjs'),
    `setInterval(() => process.argv[1]?.endsWith('writer/main.cjs') && require('fs').existsSync('now') && process.exit(7), 1).unref();`,
  );
  desktop.env.NODE_OPTIONS = '--require ./plant.cjs';
  const recorder = await desktop.recording(...DEMO, '-o', 'out/a.mp4');
  await recordMp4For(desktop.path('out/a.mp4'), 0.7);
  writeFileSync(desktop.path('now'), '');
  const { path, error, files } = await resultOf(recorder, 1);
  expect(error).toMatch(/thread/);
  decodeAll(path);
  expect([needsRepair(path), readdirSync(desktop.path('out'))]).toEqual([false, ['a.mp4']]);
  expect([statSync(path).size, packets(path).length]).toEqual([files[0].sizeBytes, files[0].frames]);
});
