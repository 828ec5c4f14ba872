import { expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { meanError } from '../support/measure.js';
import { frames } from '../support/media.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';

const QUIET = ['--audio', 'none', '--cursor', 'none', '--codec', 'mjpeg'];

test.each([
  [
    [100, 80],
    [300, 200],
  ],
  [
    [300, 80],
    [100, 200],
  ],
  [
    [100, 200],
    [300, 80],
  ],
])('--select takes a drag from %j to %j', async (from, to) => {
  const desktop = await new Desktop().withScreen();
  await desktop.scene('still', 'gradient');
  const recorder = desktop.krut('record', '--json', '--select', '--duration', 0.1, ...QUIET);
  await recorder.says(/Drag a rectangle/);
  desktop.run(
    'xdotool',
    'mousemove',
    ...from,
    'mousedown',
    1,
    'mousemove',
    150,
    150,
    'mousemove',
    ...to,
    'mouseup',
    1,
  );
  const [frame] = frames((await resultOf(recorder)).path);
  expect(
    meanError(frame.rgb, rgbOf(PATTERNS.gradient, { x: 100, y: 80, width: 201, height: 121 })),
  ).toBeLessThan(1.5);
});
