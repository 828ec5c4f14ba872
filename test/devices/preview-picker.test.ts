import { expect, test } from 'vitest';
import { showsPreview } from '../../src/devices/screen/wayland/preview-picker.js';

const original = Uint8Array.from({ length: 4 * 320 * 240 }, (_, i) => 128 + ((i >> 2) % 100));
const preview = original.map((value) => (value >> 1) + 32);

test.each([
  ['the preview', preview, true],
  ['the preview, resampled', preview.map((value, i) => value + (i % 3) - 1), true],
  ['the preview under a notification', preview.slice().fill(0, 0, preview.length / 4), true],
  ['the screen as it was', original, false],
  ['a screen that has changed meanwhile', new Uint8Array(original.length), false],
])('a take waits, or does not, while the stream shows %s', (_, screen, isWaiting) => {
  expect(showsPreview(screen, preview, original)).toBe(isWaiting);
});

test('a grey that dimming leaves as it is does not count as the preview', () => {
  const grey = new Uint8Array(original.length).fill(64);
  expect(showsPreview(grey, grey, grey)).toBe(false);
});
