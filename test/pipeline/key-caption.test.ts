import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shapeText } from '../../src/devices/system/native/pango.js';
import { keyOverlay } from '../../src/pipeline/picture/overlays/keys.js';
import { fillOutline } from '../../src/pipeline/picture/text/coverage.js';
import { CaptionFont } from '../../src/pipeline/picture/text/font.js';
import { intersect } from '../../src/screen-data/geometry.js';

const UNDO = [{ kind: 'shortcut', label: 'Ctrl+Z', count: 3 }];
const TYPED = [{ kind: 'text', label: 'secret', count: 1 }];
const NONE = [];

function captionIn(frame, { camera, cameraCorner } = {}) {
  const overlay = keyOverlay.create();
  const show = (keys, nowMs = 0, showKeys = 'all') =>
    overlay.shapes({ nowMs, keys, frame, camera, settings: { showKeys, cameraCorner } })[0];
  return { overlay, show };
}

const opacity = ({ shape }) => shape.pixels.reduce((most, pixel) => Math.max(most, pixel >>> 24), 0);

test('an outline covers its exact area, and overlapping contours count once', () => {
  const box = (left, right) => [left, right, right, left].map((x, i) => ({ x, y: i < 2 ? 0.5 : 2 }));
  const { shares, ...rect } = fillOutline([box(0.25, 2), box(1, 2.5)]);
  expect(rect).toEqual({ x: 0, y: 0, width: 3, height: 2 });
  expect([...shares]).toEqual([0.375, 0.5, 0.25, 0.75, 1, 0.5]);
});

test('the font has Latin, Greek and Cyrillic, and a box for the rest', () => {
  const glyphOf = (character) => new CaptionFont().outlinesOf(character)[0];
  const missing = glyphOf('あ');
  expect(missing.outline.length).toBeGreaterThan(0);
  for (const character of 'AzßÖłğếάΩжЁї€№×´¨ˇ') expect(glyphOf(character), character).not.toEqual(missing);
});

const shaped = (text) => new CaptionFont(shapeText).outlinesOf(text);

test.each(['שב', 'سم', 'กข'])("%s is drawn in the system's font, each letter its own way", (text) => {
  const [first, second] = [...text].map((letter) => shaped(letter)[0]);
  expect(first.outline).not.toEqual(second.outline);
  expect(first).not.toEqual(new CaptionFont().outlinesOf(text)[0]);
});

test('Hebrew runs from the right, Arabic letters join, and a Thai vowel stands over its letter', () => {
  const widthOf = (text) => new CaptionFont(shapeText).widthOf(text);
  // Only the lamed rises above the other letters.
  const { x } = shaped('לםםם')[0]
    .outline.flat()
    .reduce((a, b) => (b.y < a.y ? b : a));
  expect(x).toBeGreaterThan(0.7 * widthOf('לםםם'));
  expect(widthOf('ببب')).toBeLessThan(2 * widthOf('ب'));
  expect(widthOf('กิ')).toBe(widthOf('ก'));
});

test('a caption is still until it is ended, and then fades away', () => {
  const { overlay, show } = captionIn({ width: 640, height: 480 });
  const first = show(UNDO);
  expect(show(UNDO, 9000).shape.pixels).toBe(first.shape.pixels);
  expect(overlay.isAnimating).toBe(false);
  const opacities = [9000, 9100, 9200, 9299].map((nowMs) => opacity(show(NONE, nowMs)));
  expect(opacities).toEqual([255, 170, 84, 27]);
  expect(overlay.isAnimating).toBe(true);
  expect([show(NONE, 9300), overlay.isAnimating]).toEqual([undefined, false]);
});

test('a change of mode takes the caption away at once, with typing that was on its way', () => {
  const { show } = captionIn({ width: 640, height: 480 });
  expect(show(UNDO, 0, 'all')).toBeDefined();
  expect([show(UNDO, 0, 'shortcuts'), show(TYPED, 0, 'shortcuts')]).toEqual([undefined, undefined]);
});

test('the caption scales with the frame, and is in the middle near the bottom', () => {
  const [small, large] = [540, 2160].map((height) =>
    captionIn({ width: (height * 16) / 9, height }).show(UNDO),
  );
  expect(large.shape.height / small.shape.height).toBeCloseTo(4, 0);
  expect(Math.abs(small.point.x + small.shape.width / 2 - 480)).toBeLessThan(1);
  expect(small.point.y).toBeGreaterThan(0.85 * 540);
});

test('any caption lies within any frame and clear of the camera', () => {
  const item = fc.record({
    kind: fc.constantFrom('shortcut', 'text'),
    label: fc.string({ minLength: 1, maxLength: 24 }),
    count: fc.integer({ min: 1, max: 200 }),
  });
  const side = fc.oneof(fc.integer({ min: 2, max: 120 }), fc.integer({ min: 120, max: 900 }));
  fc.assert(
    fc.property(
      fc.array(item, { minLength: 1, maxLength: 4 }),
      fc.record({ width: side, height: side }),
      fc.integer({ min: 10, max: 60 }),
      fc.constantFrom('bottom-right', 'bottom-left', 'top-left', 'top-right'),
      (items, frame, percent, cameraCorner) => {
        const shorter = Math.min(frame.width, frame.height);
        const camera = { side: Math.round((shorter * percent) / 100) };
        const placed = captionIn(frame, { camera, cameraCorner }).show(items);
        if (!placed) return void expect(shorter).toBeLessThan(320);
        const rect = { ...placed.point, width: placed.shape.width, height: placed.shape.height };
        expect(intersect(rect, { x: 0, y: 0, ...frame })).toEqual(rect);
        const reach = camera.side + Math.round(0.03 * shorter);
        const x = cameraCorner.endsWith('left') ? 0 : frame.width - reach;
        const y = cameraCorner.startsWith('top') ? 0 : frame.height - reach;
        expect(intersect(rect, { x, y, width: reach, height: reach })).toBeUndefined();
      },
    ),
  );
});
