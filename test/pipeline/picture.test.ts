import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sharedPicture } from '../../src/formats/codecs/picture.js';
import { mergeIntoStrips } from '../../src/pipeline/picture/damage.js';
import { FrameBuffer } from '../../src/pipeline/picture/frame-buffer.js';
import { intersect, subtract } from '../../src/screen-data/geometry.js';

const rect = fc.record({
  x: fc.nat(30),
  y: fc.nat(90),
  width: fc.integer({ min: 1, max: 30 }),
  height: fc.integer({ min: 1, max: 40 }),
});
const AREA = { x: 5, y: 5, width: 20, height: 80 };
const POINTS = Array.from({ length: 20 * 80 }, (_, i) => ({
  x: 5 + (i % 20),
  y: 5 + Math.floor(i / 20),
  width: 1,
  height: 1,
}));
const covering = (rects, point) => rects.filter((each) => intersect(each, point)).length;

test('strips cover every changed point once, and stay in the area', () => {
  fc.assert(
    fc.property(fc.array(rect), (rects) => {
      const strips = mergeIntoStrips(rects, AREA);
      expect(strips.map((strip) => intersect(strip, AREA))).toEqual(strips);
      expect(POINTS.filter((point) => covering(rects, point) && covering(strips, point) !== 1)).toEqual([]);
    }),
  );
});

test('subtracting leaves exactly the points outside the holes', () => {
  fc.assert(
    fc.property(fc.array(rect, { maxLength: 5 }), (holes) => {
      const left = subtract(AREA, holes);
      expect(POINTS.filter((point) => covering(left, point) !== Number(!covering(holes, point)))).toEqual([]);
    }),
  );
});

test('the frame buffer equals the screen with the sprite on it, and reports every row and pixel that changed', () => {
  const offset = fc.integer({ min: -6, max: 24 });
  const step = fc.record({
    rect: fc.oneof(rect, fc.constant(AREA)),
    value: fc.nat(2),
    sprite: fc.option(fc.record({ x: offset, y: offset })),
  });
  const pixels = new Uint32Array(25).fill(0xff000009);
  fc.assert(
    fc.property(fc.array(step), (steps) => {
      const frameBuffer = new FrameBuffer(sharedPicture(AREA.width, AREA.height));
      const screen = POINTS.map(() => 0);
      let before = [...screen];
      for (const { rect: drawn, value, sprite } of steps) {
        const part = intersect(drawn, AREA);
        const patches = part
          ? [{ ...part, stride: part.width * 4, bytes: Buffer.alloc(part.width * part.height * 4, value) }]
          : [];
        POINTS.forEach((point, i) => part && intersect(point, part) && (screen[i] = value));
        const sprites = sprite ? [{ ...sprite, width: 5, height: 5, pixels }] : [];
        frameBuffer.update(patches, AREA, sprites);
        const expected = POINTS.map((point, i) =>
          covering(sprites, { ...point, x: point.x - 5, y: point.y - 5 }) ? 9 : screen[i],
        );
        expect(POINTS.map((_, i) => frameBuffer.picture.pixels[4 * i]).join()).toBe(expected.join());
        expect(
          expected.filter((now, i) => now !== before[i] && !frameBuffer.changedRows[Math.floor(i / 20)]),
        ).toEqual([]);
        const inPicture = (i) => ({ ...POINTS[i], x: POINTS[i].x - 5, y: POINTS[i].y - 5 });
        expect(
          expected.filter((now, i) => now !== before[i] && !covering(frameBuffer.changedRects, inPicture(i))),
        ).toEqual([]);
        expect(frameBuffer.update(patches, AREA, sprites)).toBe(false);
        before = expected;
      }
    }),
  );
});
