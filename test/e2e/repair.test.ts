import { linkSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { expectFinished, probe } from '../support/media.js';

let recording;

async function withCutFile() {
  const desktop = new Desktop();
  recording ??= readFileSync(
    (await desktop.record('--source', 'demo', '--duration', 1, '--codec', 'mjpeg', '--repeats', 'full')).path,
  );
  const whole = recording;
  mkdirSync(desktop.path('out'));
  const cut = whole.subarray(0, whole.length * 0.6);
  writeFileSync(desktop.path('out/cut.avi'), cut);
  return { desktop, cut, whole };
}

test('repair writes a playable copy, and never touches the original', async () => {
  const { desktop, cut } = await withCutFile();
  const { path, frames, durationSeconds, lostBytes } = JSON.parse(
    (await desktop.krut('repair', 'out/cut.avi', '--json').exited).stdout,
  );
  expect([path, frames > 10, lostBytes > 0]).toEqual([desktop.path('out/cut-repaired.avi'), true, true]);
  expectFinished(path);
  expect(probe(path).seconds).toBeCloseTo(durationSeconds, 2);

  symlinkSync('cut.avi', desktop.path('out/soft.avi'));
  linkSync(desktop.path('out/cut.avi'), desktop.path('out/hard.avi'));
  for (const name of ['cut.avi', 'soft.avi', 'hard.avi']) {
    expect(
      await desktop.krut('repair', 'out/cut.avi', '-o', `out/${name}`, '--overwrite').exited,
    ).toMatchObject({ code: 2, stderr: expect.stringContaining('names the original') });
  }
  expect((await desktop.krut('repair', 'out/cut.avi', '-o', path).exited).stderr).toContain('already exists');
  expect(readFileSync(desktop.path('out/cut.avi')).equals(cut)).toBe(true);
});
