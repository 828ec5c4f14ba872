import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { meanError } from '../support/measure.js';
import { image, packets, probe } from '../support/media.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';

const SIZE = { width: 75, height: 41 };

test('thin coloured lines are exact in a recorded GIF, and sharper in mjpeg with --chroma full', async () => {
  const desktop = await new Desktop().withScreen(`${SIZE.width}x${SIZE.height}x24`);
  await desktop.scene('still', 'strokes');
  const record = async (...args) =>
    (await desktop.record('--cursor', 'none', '--audio', 'none', '--duration', 0.4, ...args)).path;
  const [gif, half, full] = await Promise.all([
    record('-o', 'a.gif', '--fps', 30),
    record('-o', 'half.avi', '--codec', 'mjpeg'),
    record('-o', 'full.mov', '--codec', 'mjpeg', '--chroma', 'full'),
  ]);
  const errorOf = (path) => meanError(image(path).rgb, rgbOf(PATTERNS.strokes, SIZE));
  expect([errorOf(gif), packets(gif).length]).toEqual([0, 1]);
  expect(probe(full).video.pix_fmt).toBe('yuvj444p');
  expect(errorOf(full)).toBeLessThan(errorOf(half) / 2);
});
