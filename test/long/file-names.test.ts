import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { probe } from '../support/media.js';

const DEMO = ['--source', 'demo', '--duration', '0.2s'];

test('unnamed files get a timestamp in the Videos folder, or in --output-dir', async () => {
  const desktop = new Desktop();
  const { stdout } = await desktop.krut('record', ...DEMO).exited;
  expect(stdout.replace(desktop.home, '')).toMatch(/^\/Videos\/krut-\d{4}-\d\d-\d\d_\d\d-\d\d-\d\d\.avi\n$/);

  mkdirSync(desktop.path('.config'), { recursive: true });
  writeFileSync(
    desktop.path('.config/user-dirs.dirs'),
    '# made by the desktop\nXDG_VIDEOS_DIR="$HOME/Vidéos"\n',
  );
  expect((await desktop.record(...DEMO)).path).toContain(desktop.path('Vidéos/krut-'));
  expect((await desktop.record(...DEMO, '--output-dir', '~/a/b')).path).toContain(desktop.path('a/b/krut-'));
  expect((await desktop.record(...DEMO, '-o', 'c/d/take-1.2')).path).toBe(desktop.path('c/d/take-1.2.avi'));
});

test('an existing file is replaced only with --overwrite, and one that is only named like a part never is', async () => {
  const desktop = new Desktop();
  const args = [...DEMO, '-o', 'out/demo.avi', '--max-file-duration', '0.1s'];
  const names = ['demo-002.avi', 'demo.avi'];
  const contents = () => names.map((name) => readFileSync(desktop.path('out', name), 'utf8').slice(0, 4));
  mkdirSync(desktop.path('out'));
  for (const name of names) writeFileSync(desktop.path('out', name), 'mine');
  const { code, stderr } = await desktop.krut('record', ...args).exited;
  expect([code, stderr]).toEqual([1, expect.stringMatching(/demo.avi" already exists.*--overwrite/)]);
  expect([readdirSync(desktop.path('out')), contents()]).toEqual([names, ['mine', 'mine']]);

  await desktop.record(...args, '--overwrite');
  expect([probe(desktop.path('out/demo-003.avi')).seconds, contents()]).toEqual([0.1, ['mine', 'RIFF']]);
});
