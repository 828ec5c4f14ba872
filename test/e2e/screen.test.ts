import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { colourError, meanError } from '../support/measure.js';
import { frames, recordFor } from '../support/media.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';

const QUICK = ['--audio', 'none', '--duration', '0.2s', '--quality', 95];
const GREY = [128, 128, 128];
const firstFrame = async (desktop, ...args) => frames((await desktop.record(...QUICK, ...args)).path)[0];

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
  const recorder = await desktop.recording('-o', 'a.avi', '--audio', 'none', '--cursor', 'none');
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

test('an area of any size is recorded from its own place', async () => {
  const desktop = await new Desktop().withScreen();
  await desktop.scene('still', 'gradient');
  for (const area of [
    { x: 101, y: 53, width: 333, height: 177 },
    { x: 639, y: 479, width: 1, height: 1 },
    { x: 7, y: 0, width: 3, height: 480 },
  ]) {
    const frame = await firstFrame(
      desktop,
      '--cursor',
      'none',
      '--area',
      `${area.width}x${area.height}+${area.x}+${area.y}`,
    );
    expect(meanError(frame.rgb, rgbOf(PATTERNS.gradient, area))).toBeLessThan(1.5);
  }
});

test('monitors are listed, chosen by name or number, and the space between them is black', async () => {
  const desktop = await new Desktop().withScreen('800x480x24');
  desktop.run('xrandr', '--setmonitor', '*BIG', '480/120x480/120+0+0', 'screen');
  desktop.run('xrandr', '--setmonitor', 'SMALL', '320/80x240/60+480+0', 'none');
  await desktop.scene('still', 'gradient');

  expect(JSON.parse((await desktop.krut('devices', '--json').exited).stdout).monitors).toEqual([
    { number: 1, name: 'BIG', primary: true, x: 0, y: 0, width: 480, height: 480 },
    { number: 2, name: 'SMALL', primary: false, x: 480, y: 0, width: 320, height: 240 },
  ]);
  for (const monitor of ['small', 2]) {
    const frame = await firstFrame(desktop, '--cursor', 'none', '--monitor', monitor);
    expect(meanError(frame.rgb, rgbOf(PATTERNS.gradient, { x: 480, width: 320, height: 240 }))).toBeLessThan(
      1.5,
    );
  }
  const whole = await firstFrame(desktop, '--cursor', 'none');
  expect(whole.at(640, 360)).toEqual([0, 0, 0]);
  expect(colourError(whole.at(640, 120), PATTERNS.gradient(640, 120))).toBeLessThan(5);

  const { code, stderr } = await desktop.krut('record', '--monitor', 3).exited;
  expect([code, stderr]).toEqual([2, 'krut-tui: There is no monitor "3". Use 1 (BIG) or 2 (SMALL).\n']);
});

test('the native cursor has its real shape, hotspot and alpha', async () => {
  const desktop = await new Desktop().withScreen();
  await desktop.scene('cursor');
  desktop.pointAt(116, 106);
  const frame = await firstFrame(desktop, '--codec', 'tscc');
  // The shape's corner is at 96,96.
  const expected = [
    [96, 96, [255, 0, 0]],
    [111, 127, [255, 0, 0]],
    [112, 96, [64, 64, 192]],
    [127, 127, [64, 64, 192]],
    [95, 100, GREY],
    [100, 95, GREY],
    [128, 100, GREY],
    [100, 128, GREY],
  ];
  for (const [x, y, colour] of expected) expect(frame.at(x, y), `${x},${y}`).toEqual(colour);
});

test.each([
  ['black', [0, 0, 0]],
  ['white', [255, 255, 255]],
  ['yellow', [255, 255, 0]],
  ['none', GREY],
])('--cursor %s', async (style, colour) => {
  const desktop = await new Desktop().withScreen();
  await desktop.scene('cursor');
  desktop.pointAt(200, 100);
  const frame = await firstFrame(desktop, '--cursor', style, '--area', '200x200+100+50');
  expect(colourError(frame.at(103, 58), colour)).toBeLessThan(30);
  expect(colourError(frame.at(90, 50), GREY)).toBeLessThan(5);
});

test('pointer motion over a still screen makes frames, and leaves no trail', async () => {
  const desktop = await new Desktop().withScreen();
  await desktop.scene('still', 'grey');
  const stops = [100, 200, 300, 400];
  desktop.pointAt(stops[0], 100);
  const recorder = await desktop.recording('-o', 'a.avi', '--audio', 'none', '--cursor', 'black');
  for (const x of stops) {
    desktop.pointAt(x, 100);
    await recordFor(desktop.path('a.avi'), 0.5);
  }
  recorder.kill('SIGINT');
  const result = await resultOf(recorder);
  const seen = frames(result.path).map((frame) => stops.filter((x) => frame.at(x + 3, 108)[1] < 60).join());
  expect([...new Set(seen)]).toEqual(stops.map(String));
  expect(result.frames.captured).toBe(4);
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
