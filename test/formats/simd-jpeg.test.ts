import fc from 'fast-check';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { turboJpeg } from '../../src/devices/system/native/turbojpeg.js';
import { maxJpegBytes } from '../../src/formats/codecs/mjpeg/jpeg-bands.js';
import { encodeJpeg } from '../../src/formats/codecs/mjpeg/simd-jpeg.js';
import { quantisers } from '../../src/formats/codecs/mjpeg/tables.js';
import { largest, meanError } from '../support/measure.js';
import { bgrxOf, PATTERNS, rgbOf } from '../support/patterns.js';

function jpegOf(encode, pattern, width, height, quality, chroma) {
  const target = Buffer.alloc(maxJpegBytes(width, height, chroma));
  return target.subarray(
    0,
    encode({ width, height, pixels: bgrxOf(pattern, width, height) }, quality, target, chroma),
  );
}

const decode = (jpeg) => sharp(jpeg, { failOn: 'warning' }).raw().toBuffer();
const header = (jpeg) => jpeg.subarray(0, jpeg.indexOf(Buffer.of(0xff, 0xda)) + 14).toString('hex');

test.each(['half', 'full'])(
  "with %s chroma the header, with all its tables, is libjpeg-turbo's at every quality",
  (chroma) => {
    for (let quality = 1; quality <= 100; quality++) {
      const [ours, theirs] = [encodeJpeg, turboJpeg].map((encode) =>
        jpegOf(encode, PATTERNS.grey, 33, 9, quality, chroma),
      );
      expect(header(ours)).toBe(header(theirs));
    }
  },
);

/** Patterns that make the largest coefficients, and so would overflow the transform's 16 bits first. */
const cosine = (u, v) => (x, y) =>
  Array(3).fill(
    Math.cos(((2 * (x % 8) + 1) * u * Math.PI) / 16) * Math.cos(((2 * (y % 8) + 1) * v * Math.PI) / 16) > 0
      ? 255
      : 0,
  );

test('any band comes out as near to its source, and as small, as with libjpeg-turbo', async () => {
  const pattern = fc.oneof(
    fc.constantFrom(PATTERNS.noise, PATTERNS.gradient),
    fc.tuple(fc.nat(7), fc.nat(7)).map(([u, v]) => cosine(u, v)),
    fc.array(fc.constantFrom(0, 255, 77), { minLength: 3, maxLength: 3 }).map((colour) => () => colour),
  );
  const band = [
    pattern,
    fc.integer({ min: 1, max: 200 }),
    fc.integer({ min: 1, max: 16 }),
    fc.integer({ min: 30, max: 100 }),
    fc.constantFrom('half', 'full'),
  ];
  await fc.assert(
    fc.asyncProperty(...band, async (pattern, width, height, quality, chroma) => {
      const [ours, theirs] = [encodeJpeg, turboJpeg].map((encode) =>
        jpegOf(encode, pattern, width, height, quality, chroma),
      );
      const errorOf = async (jpeg) => meanError(await decode(jpeg), rgbOf(pattern, { width, height }));
      // A flat colour may fall on either side of a step of the DC coefficient.
      const dcStep = quantisers('chroma', quality)[0] / 8;
      expect(await errorOf(ours)).toBeLessThan(1.1 * (await errorOf(theirs)) + 0.5 + dcStep);
      expect(ours.length).toBeLessThan(1.1 * theirs.length + 4 * width);
    }),
    { numRuns: 200 },
  );
});

/** T.81 A.3.3 and A.3.4, there and back, on one block of grey samples. */
function throughDct(samples, steps) {
  const basis = (frequency, at) =>
    Math.cos(((2 * at + 1) * frequency * Math.PI) / 16) / (frequency ? 2 : Math.sqrt(8));
  const weight = (index, at) => basis(index & 7, at & 7) * basis(index >> 3, at >> 3);
  const levels = steps.map(
    (step, index) => samples.reduce((sum, sample, at) => sum + (sample - 128) * weight(index, at), 0) / step,
  );
  const decoded = samples.map((_, at) =>
    levels.reduce((sum, level, index) => sum + Math.round(level) * steps[index] * weight(index, at), 128),
  );
  return { levels, decoded: decoded.map((value) => Math.min(255, Math.max(0, value))) };
}

test('the SIMD transform and quantiser compute the DCT of the standard', async () => {
  const block = fc.array(fc.oneof(fc.nat(255), fc.constantFrom(0, 255)), { minLength: 64, maxLength: 64 });
  await fc.assert(
    fc.asyncProperty(block, fc.integer({ min: 10, max: 80 }), async (samples, quality) => {
      const { levels, decoded } = throughDct(samples, quantisers('luma', quality));
      // In fixed point a level that lies near a half may round either way.
      fc.pre(levels.every((level) => Math.abs(Math.abs(level % 1) - 0.5) > 0.02));
      const rgb = await decode(
        jpegOf(encodeJpeg, (x, y) => Array(3).fill(samples[8 * y + x]), 8, 8, quality),
      );
      expect(largest(decoded.map((value, at) => value - rgb[3 * at + 1]))).toBeLessThan(1.5);
    }),
    { numRuns: 40 },
  );
});

test.each(['half', 'full'])(
  'the worst noise at quality 100 and %s chroma fits its buffer and decodes',
  async (chroma) => {
    const harsh = (x, y) => PATTERNS.noise(x, y).map((value) => (value & 16 ? 255 : 0));
    expect(await decode(jpegOf(encodeJpeg, harsh, 7680, 16, 100, chroma))).toHaveLength(7680 * 16 * 3);
  },
);
