import fc from 'fast-check';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { turboJpeg } from '../../src/devices/system/native/turbojpeg.js';
import { CODECS } from '../../src/formats/codecs/codecs.js';
import { MjpegEncoder } from '../../src/formats/codecs/mjpeg/banded-encoder.js';
import { maxJpegBytes } from '../../src/formats/codecs/mjpeg/jpeg-bands.js';
import { sharpJpeg } from '../../src/formats/codecs/mjpeg/sharp-jpeg.js';
import { encodeJpeg } from '../../src/formats/codecs/mjpeg/simd-jpeg.js';
import { rowsOf } from '../../src/formats/codecs/picture.js';
import { INLINE } from '../support/inline-jobs.js';
import { bgrxOf, PATTERNS } from '../support/patterns.js';

const WHOLE = {
  sharp: sharpJpeg,
  turbojpeg(picture, quality, chroma) {
    const target = new Uint8Array(maxJpegBytes(picture.width, picture.height, chroma));
    return target.subarray(0, turboJpeg(picture, quality, target, chroma));
  },
};
const CHROMA = fc.constantFrom('half', 'full');
const decode = (jpeg) => sharp(Buffer.from(jpeg), { failOn: 'warning' }).raw().toBuffer();

test.each(['turbojpeg', 'sharp'])(
  'bands joined by %s decode exactly as one whole JPEG, after any edits',
  async (library) => {
    const edit = fc.record({
      row: fc.nat(),
      rows: fc.integer({ min: 1, max: 300 }),
      value: fc.nat(255),
      quality: fc.constantFrom(1, 80, 80, 100),
    });
    await fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 1, max: 70 }),
        fc.integer({ min: 1, max: 300 }),
        fc.array(edit, { minLength: 1, maxLength: 4 }),
        CHROMA,
        async (width, height, edits, chroma) => {
          const encoder = new MjpegEncoder({ width, height }, library, INLINE, chroma);
          const { picture } = encoder;
          picture.pixels.set(bgrxOf(PATTERNS.noise, width, height));
          await encoder.encode(80);
          for (const { row, rows, value, quality } of edits) {
            const previous = encoder.repeat.bytes;
            const previousCopy = Buffer.from(previous);
            const top = row % height;
            picture.pixels.fill(value, top * width * 4, (top + rows) * width * 4 - 3);
            encoder.markChanged({ rows: new Uint8Array(height).fill(1, top, top + rows) });
            const { bytes } = await encoder.encode(quality);
            expect(bytes.length).toBeLessThanOrEqual(CODECS.mjpeg.maxFrameBytes(picture, chroma));
            expect(
              (await decode(bytes)).equals(await decode(await WHOLE[library](picture, quality, chroma))),
            ).toBe(true);
            expect(previousCopy.equals(previous)).toBe(true);
          }
        },
      ),
      { numRuns: 40 },
    );
  },
);

test('bands of the built-in encoder join into one JPEG that decodes as the bands do alone', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 70 }),
      fc.integer({ min: 1, max: 300 }),
      CHROMA,
      async (width, height, chroma) => {
        const encoder = new MjpegEncoder({ width, height }, 'builtin', INLINE, chroma);
        // Grey, since a decoder smooths colour across the edges of bands.
        encoder.picture.pixels.set(bgrxOf((x, y) => Array(3).fill(PATTERNS.noise(x, y)[0]), width, height));
        const bands = [];
        for (let top = 0; top < height; top += 16) {
          const target = new Uint8Array(maxJpegBytes(width, 16, chroma));
          bands.push(
            await decode(
              target.subarray(0, encodeJpeg(rowsOf(encoder.picture, top, 16), 80, target, chroma)),
            ),
          );
        }
        expect((await decode((await encoder.encode(80)).bytes)).equals(Buffer.concat(bands))).toBe(true);
      },
    ),
    { numRuns: 30 },
  );
});

test('only the bands that changed are encoded again', async () => {
  const asked = [];
  const encoder = new MjpegEncoder({ width: 64, height: 160 }, 'turbojpeg', {
    run: (job) => (asked.push(job.parts), INLINE.run(job)),
  });
  await encoder.encode(80);
  encoder.markChanged({ rows: new Uint8Array(160).fill(1, 31, 33) });
  await encoder.encode(80);
  expect(asked[1]).toEqual([1, 2]);
});
