import { existsSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { expectFinished, probe, recordFor } from '../support/media.js';
import { until } from '../support/processes.js';

const OUT = ['-o', 'out/a.avi'];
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
    if (process.argv[1]?.endsWith('${thread === 'encoder' ? 'worker.js' : `${thread}/main.cjs`}') && fs.existsSync('now')) { fs.writeFileSync('struck', ''); ${FAULTS[fault]} }
  }, 1).unref();`;
  writeFileSync(
    desktop.path('plant.cjs'),
    `const fs = require('fs'); if (!require('worker_threads').isMainThread) ${planted}`,
  );
  desktop.env.NODE_OPTIONS = '--require ./plant.cjs';
  const recorder = await desktop.recording(
    '--source',
    'demo',
    '--audio',
    'demo',
    ...OUT,
    '--codec',
    'mjpeg',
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
