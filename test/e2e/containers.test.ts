import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { meanError } from '../support/measure.js';
import { sound } from '../support/media.js';

test('--wav writes the same sound beside each part, and replaces nothing', async () => {
  const desktop = new Desktop();
  const args = ['--source', 'demo', '--audio', 'demo', '--wav', '--duration', 1, '--max-file-duration', 0.5];
  const { files } = await desktop.record(...args, '-o', 'out/a.avi');
  expect(files.map(({ path }) => basename(path))).toEqual(['a.avi', 'a.wav', 'a-002.avi', 'a-002.wav']);
  for (const i of [0, 2]) expect(meanError(sound(files[i + 1].path), sound(files[i].path))).toBe(0);
  expect((await desktop.krut('record', ...args, '-o', 'out/a.mov').exited).stderr).toContain(
    'a.wav" already exists',
  );
  expect(readdirSync(desktop.path('out'))).toHaveLength(4);
});
