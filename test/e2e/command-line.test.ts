import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BIN, Desktop } from '../support/desktop.js';
import { amplitudeAt } from '../support/measure.js';
import { frames, probe, recordFor, sound } from '../support/media.js';

test('Ctrl+C saves, prints only the path on stdout, and exits 0', async () => {
  const desktop = await new Desktop().withScreen();
  const recorder = desktop.krut('record', '-o', 'a.avi');
  await recordFor(desktop.path('a.avi'), 0.5);
  recorder.kill('SIGINT');
  const { code, stdout, stderr } = await recorder.exited;
  expect([code, stdout]).toEqual([0, `${desktop.path('a.avi')}\n`]);
  expect(stderr).toMatch(/Saved [\d.]+ s in 1 file/);
  expect(readFileSync(desktop.path('a.avi')).includes('idx1')).toBe(true);
});

test('the demo source moves, has a tone, and says what it is', async () => {
  const desktop = new Desktop();
  const { stderr, path, ...json } = await desktop.record(
    '--source',
    'demo',
    '--audio',
    'demo',
    '--duration',
    1,
  );
  expect(stderr).toContain('demo (a test picture, not your screen)');
  expect(json).toEqual({
    files: [{ path, sizeBytes: readFileSync(path).length, durationSeconds: 1, frames: 30 }],
    startedAt: expect.stringMatching(/^\d{4}-.*Z$/),
    durationSeconds: 1,
    source: 'demo',
    width: 1280,
    height: 720,
    fps: 30,
    frames: {
      total: 30,
      captured: expect.any(Number),
      repeated: expect.any(Number),
      dropped: expect.any(Number),
    },
    audio: ['demo tone'],
    warnings: [],
    error: null,
  });
  const { captured, repeated, dropped } = json.frames;
  expect(new Set(frames(path).map(({ rgb }) => rgb.toString('latin1'))).size).toBe(captured);
  expect(captured).toBeGreaterThan(1);
  expect(repeated).toBe(30 - captured);
  expect(dropped).toBeLessThanOrEqual(repeated);
  expect(amplitudeAt(sound(path), 440)).toBeGreaterThan(0.03);
});

test('a name with control characters is kept, and never printed raw for people', async () => {
  const desktop = new Desktop();
  const name = '$(id) \x1b[31m\x9b.avi';
  const { stdout, stderr } = await desktop.krut(
    'record',
    '--json',
    '--source',
    'demo',
    '--duration',
    0.1,
    '-o',
    name,
  ).exited;
  expect(probe(desktop.path(name)).seconds).toBe(0.1);
  expect(JSON.parse(stdout).files[0].path).toBe(desktop.path(name));
  expect(stderr).toContain('$(id) \\u001b[31m\\u009b.avi');
  expect((stdout + stderr).replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
});

test('record loads neither Ink nor React', async () => {
  const desktop = new Desktop();
  writeFileSync(
    desktop.path('hooks.mjs'),
    `export const resolve = (name, context, next) => /^(ink|react)/.test(name) ? Promise.reject(new Error('loaded ' + name)) : next(name, context);`,
  );
  const run = (...args) =>
    desktop.start(process.execPath, ['--no-warnings', '--loader', './hooks.mjs', ...args]).exited;
  expect((await run(BIN, 'record', '--source', 'demo', '--duration', '0.1')).code).toBe(0);
  expect(
    (await run('--input-type=module', '-e', `await import('${new URL('../ui/run.js', `file://${BIN}`)}')`))
      .stderr,
  ).toMatch(/loaded (ink|react)/);
});
