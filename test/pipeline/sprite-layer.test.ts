import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sharedPicture, wordsOf } from '../../src/formats/codecs/picture.js';
import { SpriteLayer } from '../../src/pipeline/picture/sprite-layer.js';
import { contains } from '../../src/screen-data/geometry.js';

const SIDE = 16;
const pointOf = (i) => ({ x: i % SIDE, y: Math.floor(i / SIDE) });
const place = fc.integer({ min: -4, max: SIDE });
const sprite = fc
  .record({
    x: place,
    y: place,
    alpha: fc.constantFrom(0, 90, 255),
    blue: fc.nat(90),
    isPassive: fc.boolean(),
  })
  .map((each) => {
    const pixels = new Uint32Array(49).fill((each.alpha << 24) | each.blue);
    return { ...each, width: 7, height: 7, pixels };
  });
const step = fc.record({
  shown: fc.array(fc.nat(3), { maxLength: 4 }),
  painted: fc.record({ x: place, y: place, width: fc.nat(8), height: fc.nat(8) }),
  blue: fc.nat(255),
});

test('overlapping sprites come and go over a changing picture as if all were drawn anew, and report their changes', () => {
  fc.assert(
    fc.property(fc.tuple(sprite, sprite, sprite, sprite), fc.array(step), (all, steps) => {
      const picture = sharedPicture(SIDE, SIDE);
      const [layer, words] = [new SpriteLayer(picture), wordsOf(picture)];
      const under = Array.from(words);
      for (const { shown, painted, blue } of steps) {
        const sprites = shown.map((index) => all[index]);
        const before = words.slice();
        layer.erase([painted]);
        under.forEach((_, i) => contains(painted, pointOf(i)) && (words[i] = under[i] = blue));
        const { rects } = layer.draw(sprites);
        const expected = under.map((bottom, i) =>
          sprites
            .filter((each) => contains(each, pointOf(i)))
            .reduce((sum, top) => Math.min(255, top.blue + Math.round(sum * (1 - top.alpha / 255))), bottom),
        );
        expect(words.join()).toBe(expected.join());
        const isReported = (i) => [painted, ...rects].some((rect) => contains(rect, pointOf(i)));
        expect(words.findIndex((word, i) => word !== before[i] && !isReported(i))).toBe(-1);
      }
    }),
  );
});

test('a new picture in a passive sprite damages only its own rectangle, and is no activity', () => {
  const layer = new SpriteLayer(sharedPicture(SIDE, SIDE));
  const rect = { x: 8, y: 8, width: 4, height: 4 };
  const camera = () => ({ ...rect, pixels: new Uint32Array(16), isPassive: true });
  const cursor = { x: 7, y: 7, width: 2, height: 2, pixels: new Uint32Array(4) };
  expect(layer.draw([cursor, camera()]).hasActivity).toBe(true);
  expect(layer.draw([cursor, camera()])).toEqual({ rects: [rect], hasActivity: false });
  expect(layer.draw([camera()]).hasActivity).toBe(true);
});
