// The programs in programs/ use every export of release 0.1.0. Never change them to make this pass.
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { probe } from '../support/media.js';
import { usePriority } from '../support/processes.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

test('programs written against the release compile and run, and record H.264 by default', async () => {
  const desktop = new Desktop();
  cpSync(new URL('programs', import.meta.url), desktop.home, { recursive: true });
  mkdirSync(desktop.path('node_modules'));
  symlinkSync(ROOT, desktop.path('node_modules/krut-tui'));
  const node = (...args) => desktop.start(process.execPath, args).exited;

  const options = [
    '--strict',
    '--skipLibCheck',
    '--module',
    'nodenext',
    '--target',
    'es2023',
    '--lib',
    'es2023',
  ];
  const types = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules/@types')];
  expect(
    await node(
      join(ROOT, 'node_modules/typescript/bin/tsc'),
      ...options,
      ...types,
      'recorder.mts',
      'formats.mts',
    ),
  ).toMatchObject({ code: 0, stdout: '' });
  usePriority();
  for (const program of ['recorder.mjs', 'formats.mjs'])
    expect(await node(program)).toMatchObject({ code: 0, stdout: 'done\n', stderr: '' });
  for (const name of ['take-1-true.avi', 'replay.mov'])
    expect(probe(desktop.path(name)).video.codec_name).toBe('h264');
});
