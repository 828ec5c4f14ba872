import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { colourError, meanError } from '../support/measure.js';
import { frames } from '../support/media.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';

const QUICK = ['--audio', 'none', '--duration', '0.2s', '--codec', 'mjpeg', '--quality', 95];
const firstFrame = async (desktop, ...args) => frames((await desktop.record(...QUICK, ...args)).path)[0];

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
