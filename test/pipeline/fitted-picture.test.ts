import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sharedPicture, wordsOf } from '../../src/formats/codecs/picture.js';
import { FittedPicture, letterbox } from '../../src/pipeline/picture/fitted-picture.js';
import { UNZOOMED } from '../../src/pipeline/picture/zoom/view.js';
import { contains } from '../../src/screen-data/geometry.js';

const side = fc.integer({ min: 1, max: 60 });
const size = fc.record({ width: side, height: side });

test('an area of any size fills the middle of the picture, keeps its shape, and has black around it', () => {
  fc.assert(
    fc.property(size, size, (area, frame) => {
      const output = sharedPicture(frame.width, frame.height);
      output.pixels.fill(9);
      const place = letterbox(area, frame);
      expect(place.width === frame.width || place.height === frame.height).toBe(true);
      expect(Math.abs(place.width * area.height - place.height * area.width)).toBeLessThanOrEqual(
        Math.max(area.width, area.height),
      );
      expect(Math.abs(frame.width - place.width - 2 * place.x)).toBeLessThanOrEqual(1);

      const fitted = new FittedPicture(area, output, place, false);
      const patch = { x: 0, y: 0, ...area, stride: 0, bytes: Buffer.alloc(4 * area.width, 200) };
      const capture = { area: patch, patches: [patch], sprites: [], frameSprites: [], view: UNZOOMED };
      expect(fitted.update(capture).rects).toEqual([{ x: 0, y: 0, ...frame }]);
      const wrong = wordsOf(output).findIndex((pixel, i) => {
        const isInside = contains(place, { x: i % frame.width, y: Math.floor(i / frame.width) });
        return (pixel & 0xffffff) !== (isInside ? 0xc8c8c8 : 0);
      });
      expect(wrong).toBe(-1);
      expect(fitted.update(capture)).toBeUndefined();
    }),
  );
});
