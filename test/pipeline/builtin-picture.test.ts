import fc from 'fast-check';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { blankPicture, toRgb, wordsOf } from '../../src/formats/codecs/picture.js';
import { encodeBuiltin } from '../../src/pipeline/tools/picture-file.js';
import { colourError } from '../support/measure.js';

/** libpng checks every chunk's CRC. */
const decode = (file) => sharp(file, { failOn: 'warning' }).raw().toBuffer({ resolveWithObject: true });

test('a PNG of our own holds every pixel', () => {
  const side = fc.integer({ min: 1, max: 20 });
  return fc.assert(
    fc.asyncProperty(side, side, fc.uint8Array({ minLength: 1 }), async (width, height, bytes) => {
      const picture = blankPicture({ width, height });
      picture.pixels.forEach((_, i) => (picture.pixels[i] = bytes[i % bytes.length]));
      const { data, info } = await decode(encodeBuiltin(picture, 'png', 90).data);
      expect(info).toMatchObject({ width, height });
      expect(data.equals(toRgb(picture))).toBe(true);
    }),
    { numRuns: 25 },
  );
});

test.each([
  ['jpeg', undefined, { width: 70, height: 50 }],
  ['jpeg', { width: 35, height: 99 }, { width: 35, height: 25 }],
  ['png', { width: 999, height: 999 }, { width: 70, height: 50 }],
])('%s within %j shows red above blue at %j', async (format, thumbnail, size) => {
  const picture = blankPicture({ width: 70, height: 50 });
  wordsOf(picture)
    .fill(0xff0000)
    .fill(0x0000ff, 70 * 24);
  const file = encodeBuiltin(picture, format, 90, thumbnail);
  const { data, info } = await decode(file.data);
  expect([file.info, info]).toMatchObject([size, size]);
  expect(colourError([...data.subarray(0, 3)], [255, 0, 0])).toBeLessThan(8);
  expect(colourError([...data.subarray(-3)], [0, 0, 255])).toBeLessThan(8);
});
