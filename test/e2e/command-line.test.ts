import { existsSync, readFileSync, writeFileSync } from 'node:fs';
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
  const { stderr, path, ...json } = await desktop.record('--source', 'demo', '--duration', 1);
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
      captured: 30 - json.frames.repeated,
      repeated: expect.any(Number),
      dropped: expect.any(Number),
    },
    audio: ['demo tone'],
    warnings: [],
    error: null,
  });
  expect(new Set(frames(path).map(({ hash }) => hash)).size).toBeGreaterThan(20);
  expect(amplitudeAt(sound(path), 440)).toBeGreaterThan(0.03);
});

test.each([undefined, ':31999'])(
  'with DISPLAY %s it fails, and does not fall back to the demo',
  async (display) => {
    const desktop = new Desktop();
    if (display) desktop.env.DISPLAY = `unix${display}`;
    const { code, stdout, stderr } = await desktop.krut('record', '--json').exited;
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^krut-tui: .*DISPLAY.*--source demo\.\n$/)]);
    expect(JSON.parse(stdout)).toMatchObject({ files: [], error: expect.stringContaining('DISPLAY') });
    expect(existsSync(desktop.path('Videos'))).toBe(false);
  },
);

test.each([
  [['--fps', '0'], '--fps cannot be "0". Use a number from 0.1 to 240.'],
  [['--fps', '10000'], 'from 0.1 to 240'],
  [['--area', '100000x100000'], 'from 1 to 32767'],
  [['--area', '1000x1000+500+0'], 'The part inside it is 780x720+500+0.'],
  [['--area', '10x10', '--monitor', '1'], 'Give only one of'],
  [['--fps', '60', '--max-fps', '30'], 'above --max-fps'],
  [['--max-file-size', '50kB', '--fps', '1'], 'too small for one frame'],
  [['--fps', '1', '--max-file-duration', '0.5'], 'Use at least 1s.'],
  [['--codec', 'vp9'], 'Use mjpeg, tscc, png, raw, rle or h264'],
  [['--durration', '1'], 'Did you mean --duration?'],
  [['-o', '/dev/null'], 'plain file'],
  [['-o', 'a.mkv'], 'End the name with .avi'],
  [['stray'], 'too many arguments'],
])('%j is bad usage', async (args, message) => {
  const desktop = new Desktop();
  const { code, stdout, stderr } = await desktop.krut('record', '--source', 'demo', ...args).exited;
  expect([code, stdout, stderr]).toEqual([2, '', expect.stringContaining(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(existsSync(desktop.path('Videos'))).toBe(false);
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

test('a private X server inside a Wayland session is recorded as X11', async () => {
  const desktop = await new Desktop().withScreen();
  desktop.env.WAYLAND_DISPLAY = 'wayland-0';
  expect((await desktop.record('--duration', 0.1)).source).toBe('x11');
});
