import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { colourError, meanError } from '../support/measure.js';
import { frames, recordFor } from '../support/media.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';

const GREY = [128, 128, 128];
const QUICK = ['--audio', 'none', '--duration', '0.2s', '--quality', 95];
const firstFrame = async (desktop, ...args) => frames((await desktop.record(...QUICK, ...args)).path)[0];

test('a private X server inside a Wayland session is recorded as X11', async () => {
  const desktop = await new Desktop().withScreen();
  desktop.env.WAYLAND_DISPLAY = 'wayland-0';
  expect((await desktop.record('--duration', 0.1)).source).toBe('x11');
});

test.each([
  ['MIT-SHM, DAMAGE', '641x479x24', []],
  ['no MIT-SHM, DAMAGE', '641x479x24', ['-extension', 'MIT-SHM']],
  ['MIT-SHM, no DAMAGE', '641x479x24', ['-extension', 'DAMAGE']],
  [
    'no MIT-SHM, no DAMAGE',
    '641x479x24',
    ['-extension', 'MIT-SHM', '-extension', 'DAMAGE', '-extension', 'RANDR'],
  ],
])('records the whole desktop and its changes with %s', async (method, size, options) => {
  const desktop = await new Desktop().withScreen(size, ...options);
  await desktop.scene('still', 'gradient');
  const recorder = await desktop.recording('-o', 'a.avi', '--codec', 'mjpeg', '--cursor', 'none');
  await recordFor(desktop.path('a.avi'), 0.1);
  await desktop.scene('still', 'grey', '101x51+333+217');
  await recordFor(desktop.path('a.avi'), 0.5);
  recorder.kill('SIGINT');
  const { path, stderr } = await resultOf(recorder);

  expect(stderr).toContain(`X11 (${method})`);
  const all = frames(path);
  const whole = { width: 641, height: 479 };
  const withWindow = (x, y) => (x >= 333 && x < 434 && y >= 217 && y < 268 ? GREY : PATTERNS.gradient(x, y));
  expect(meanError(all[0].rgb, rgbOf(PATTERNS.gradient, whole))).toBeLessThan(1.5);
  expect(meanError(all.at(-1).rgb, rgbOf(withWindow, whole))).toBeLessThan(1.5);
  expect(colourError(all.at(-1).at(380, 240), GREY)).toBeLessThan(4);
});

test.each([16, 30])('a screen of depth %i comes out in its true colours', async (depth) => {
  const desktop = await new Desktop().withScreen(`321x200x${depth}`);
  desktop.run('xsetroot', '-solid', '#ff8000');
  const frame = await firstFrame(desktop, '--cursor', 'none');
  for (const [x, y] of [
    [0, 0],
    [320, 199],
  ])
    expect(colourError(frame.at(x, y), [255, 128, 0])).toBeLessThan(7);
});

test('a display reached over TCP is recorded without shared memory', async () => {
  const desktop = await new Desktop().withScreen('320x200x24', '-listen', 'tcp');
  await desktop.scene('still', 'grey');
  desktop.env.DISPLAY = `127.0.0.1${desktop.env.DISPLAY}`;
  const { path, stderr } = await desktop.record(...QUICK);
  expect(stderr).toContain('no MIT-SHM');
  expect(frames(path)[0].at(5, 5)).toEqual(GREY);
});

test('a change that DAMAGE never reports is caught, and from then on every one is', async () => {
  const desktop = new Desktop();
  await desktop.withScreen('320x240x24', '-fbdir', desktop.home, '-nocursor');
  const recorder = await desktop.recording('-o', 'a.avi', '--audio', 'none', '--cursor', 'none');
  const framebuffer = desktop.path('Xvfb_screen0');
  const paint = (value) => {
    const fd = openSync(framebuffer, 'r+');
    writeSync(
      fd,
      Buffer.alloc(320 * 240 * 4, value),
      0,
      undefined,
      readFileSync(framebuffer).length - 320 * 240 * 4,
    );
    closeSync(fd);
  };
  await recordFor(desktop.path('a.avi'), 0.1);
  paint(40);
  await recorder.says(/does not report all its changes/);
  for (const value of [80, 120, 160, 200]) {
    paint(value);
    await recordFor(desktop.path('a.avi'), 0.4);
  }
  recorder.kill('SIGINT');
  const levels = frames((await resultOf(recorder)).path).map((frame) => Math.round(frame.at(10, 10)[1] / 40));
  expect([...new Set(levels)].slice(-5)).toEqual([1, 2, 3, 4, 5]);
});
