import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sharedPicture, wordsOf } from '../../src/formats/codecs/picture.js';
import { FittedPicture, letterbox } from '../../src/pipeline/picture/fitted-picture.js';
import { UNZOOMED } from '../../src/pipeline/picture/zoom/view.js';
import { contains, intersect } from '../../src/screen-data/geometry.js';

const AREA = { x: 0, y: 0, width: 40, height: 30 };

const patchOf = (screen, rect) => ({
  ...rect,
  stride: 4 * AREA.width,
  bytes: screen.subarray(4 * (rect.y * AREA.width + rect.x)),
});

const square = (x, y, side, colour) => ({
  ...{ x, y, width: side, height: side },
  pixels: new Uint32Array(side * side).fill(colour),
});

function fittedTo(size) {
  const output = sharedPicture(size.width, size.height);
  const place = letterbox(AREA, size);
  return { fitted: new FittedPicture(AREA, output, place, true), words: wordsOf(output), place };
}

const noise = (seed) =>
  Buffer.alloc(4 * AREA.width * AREA.height).map((_, i) => Math.imul(seed + i, i * 48271) >>> 24);

test('through glides, pans, paints and sprites, each frame is as if drawn anew, and reports all its changes', () => {
  const size = fc.constantFrom(AREA, { width: 12, height: 9 }, { width: 30, height: 30 });
  const corner = fc.record({ x: fc.nat(39), y: fc.nat(29) });
  const view = fc.record({ zoom: fc.constantFrom(1, 1.3, 2, 2, 2, 8), x: fc.nat(4), y: fc.nat(4) });
  const step = fc.record({
    view: fc.option(view, { freq: 2 }),
    painted: corner,
    cursor: corner,
    inset: fc.nat(1),
  });
  const insets = [square(2, 2, 6, 0x80400000), square(5, 2, 6, 0xff00ff00)];
  fc.assert(
    fc.property(size, fc.array(step), (size, steps) => {
      const { fitted, words, place } = fittedTo(size);
      const screen = noise(1);
      let [view, rects] = [UNZOOMED, [AREA]];
      for (const { view: next, painted, cursor, inset } of steps) {
        const offset = (quarters, side) => Math.floor((quarters * side * (next.zoom - 1)) / 4);
        if (next) view = { zoom: next.zoom, x: offset(next.x, place.width), y: offset(next.y, place.height) };
        screen[4 * (painted.y * AREA.width + painted.x)] ^= 0x80;
        const sprites = [square(cursor.x, cursor.y, 2, 0xffffffff)];
        const capture = { area: AREA, view, sprites, frameSprites: [insets[inset]] };
        const before = words.slice();
        rects.push(intersect({ ...painted, width: 3, height: 1 }, AREA));
        const changes = fitted.update({ ...capture, patches: rects.map((rect) => patchOf(screen, rect)) });
        rects = [];

        const fresh = fittedTo(size);
        fresh.fitted.update({ ...capture, patches: [patchOf(screen, AREA)] });
        expect(words.findIndex((word, i) => word !== fresh.words[i])).toBe(-1);
        const isReported = (x, y) =>
          changes?.rows[y] && changes.rects.some((rect) => contains(rect, { x, y }));
        expect(
          words.findIndex(
            (word, i) => word !== before[i] && !isReported(i % size.width, Math.floor(i / size.width)),
          ),
        ).toBe(-1);
      }
    }),
  );
});

test('a view at rest redoes only what changed in it, and zoom 1 gives back the exact pixels', () => {
  const { fitted, words } = fittedTo(AREA);
  const screen = noise(2);
  const update = (view, rects, frameSprites = []) =>
    fitted.update({
      area: AREA,
      view,
      patches: rects.map((rect) => patchOf(screen, rect)),
      sprites: [],
      frameSprites,
    });
  const paint = (x, y) => {
    screen[4 * (y * AREA.width + x)] ^= 0xff;
    return [{ x, y, width: 1, height: 1 }];
  };
  const view = { zoom: 2, x: 0, y: 0 };
  update(view, [AREA]);
  expect(update(view, paint(10, 8)).rects).toEqual([{ x: 16, y: 12, width: 10, height: 10 }]);
  expect(update(view, paint(30, 20))).toBeUndefined();
  const camera = { ...square(30, 20, 4, 0xff123456), isPassive: true };
  expect(update(view, [], [camera])).toMatchObject({
    rects: [{ x: 30, y: 20, width: 4, height: 4 }],
    hasActivity: false,
  });
  expect(words.filter((word) => word === 0x123456)).toHaveLength(16);
  update(UNZOOMED, []);
  expect(fitted.isScaled).toBe(false);
  expect(screen.equals(new Uint8Array(words.buffer))).toBe(true);
});
