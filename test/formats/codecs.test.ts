import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { AviWriter } from '../../dist/formats/avi/avi-writer.js';
import { createDecoder, pictureFormat } from '../../dist/formats/codecs/codecs.js';
import { createQuantizer, defaultPalette } from '../../dist/formats/codecs/palette.js';
import { toRgb } from '../../dist/formats/codecs/picture.js';
import { FrameReader, FrameWriter } from '../../dist/formats/frames.js';
import { memorySource } from '../../dist/formats/io/byte-source.js';
import { MemorySink } from '../../dist/formats/io/memory-sink.js';
import { openMovie } from '../../dist/formats/open-movie.js';
import { meanError } from '../support/measure.js';
import { frames } from '../support/media.js';
import { exactPattern, makeMovie, pictureOf, VARIANTS } from '../support/movies.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';
import { run, scratch } from '../support/processes.js';

const LOSSLESS = VARIANTS.filter(([codec]) => codec !== 'mjpeg');
const readerOf = (bytes) => new FrameReader(openMovie(memorySource(bytes)).tracks[0]);
const rgbAt = async (reader, number) => Buffer.from(toRgb(await reader.frame(number)));

function saved(bytes, name = 'a.avi') {
  const path = join(scratch(), name);
  writeFileSync(path, bytes);
  return path;
}

test.each(LOSSLESS)('%s at %i bits round-trips at any size, read in any order', async (codec, depth) => {
  const size = fc.record({
    width: fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 240, max: 530 })),
    height: fc.integer({ min: 1, max: 12 }),
  });
  await fc.assert(
    fc.asyncProperty(size, fc.array(fc.nat(4), { minLength: 1, maxLength: 6 }), async (size, order) => {
      const { bytes, patterns } = await makeMovie({ codec, depth, size });
      const reader = readerOf(bytes);
      for (const number of order)
        expect((await rgbAt(reader, number)).equals(rgbOf(patterns[number], size))).toBe(true);
    }),
    { numRuns: 25 },
  );
});

test.each([...LOSSLESS.map((variant) => [...variant, 'avi']), ['png', 24, 'mov']])(
  'ffmpeg decodes %s at %i bits in %s to the exact pixels',
  async (codec, depth, container) => {
    for (const size of [
      { width: 301, height: 37 },
      { width: 8, height: 2 },
      { width: 6, height: 3 },
    ]) {
      const { bytes, patterns } = await makeMovie({ codec, depth, size, container });
      expect(
        frames(saved(bytes, `a.${container}`)).map(({ rgb }, i) => rgb.equals(rgbOf(patterns[i], size))),
      ).toEqual(Array(5).fill(true));
    }
  },
);

test.each(['avi', 'mov'])('ffmpeg and our decoder both read our MJPEG in %s', async (container) => {
  const size = { width: 301, height: 37 };
  const { bytes } = await makeMovie({ codec: 'mjpeg', size, container, patternOf: () => PATTERNS.gradient });
  for (const rgb of [frames(saved(bytes, `a.${container}`))[4].rgb, await rgbAt(readerOf(bytes), 4)])
    expect(meanError(rgb, rgbOf(PATTERNS.gradient, size))).toBeLessThan(1.5);
});

test.each([
  ['mjpeg', 'yuvj444p', 'avi', 0.6],
  // Decoders differ in how they enlarge colour at edges.
  ['mjpeg', 'yuvj420p', 'mov', 2],
  ['png', 'rgb24', 'avi', 0],
  ['png', 'pal8', 'mov', 0],
  ['rawvideo', 'bgr24', 'avi', 0],
  ['rawvideo', 'bgra', 'avi', 0],
  ['rawvideo', 'rgb555le', 'avi', 0],
  ['rawvideo', 'pal8', 'avi', 0],
])("our decoder agrees with ffmpeg's on its %s (%s, %s)", async (codec, pixels, container, tolerance) => {
  const path = join(scratch(), `a.${container}`);
  run('ffmpeg', [
    '-f',
    'lavfi',
    '-i',
    `testsrc=${pixels === 'yuvj420p' ? '640x480' : '101x50'}:10:0.5`,
    '-c:v',
    codec,
    '-pix_fmt',
    pixels,
    path,
  ]);
  const reader = readerOf(readFileSync(path));
  for (const [number, { rgb }] of frames(path).entries())
    expect(meanError(await rgbAt(reader, number), rgb)).toBeLessThanOrEqual(tolerance);
});

test.each(['raw', 'rle', 'tscc'])('a palette can change in mid-stream with %s', async (codec) => {
  const size = { width: 40, height: 10 };
  const palettes = [
    [0x102030, 0x102031, 0xff0000],
    [0x00ff00, 0x123456, 0xfedcba],
  ];
  const track = {
    kind: 'video',
    ...pictureFormat(codec, size, 8),
    palette: palettes[0],
    rate: { num: 10, den: 1 },
  };
  const sink = new MemorySink();
  const muxer = new AviWriter(sink, [track]);
  const writer = new FrameWriter(muxer, 0, track);
  const patterns = [0, 0, 1, 1].map((number, step) => exactPattern({ palette: palettes[number] }, step));
  for (const [step, pattern] of patterns.entries()) {
    if (step === 2) writer.changePalette(palettes[1]);
    await writer.write(pictureOf(pattern, size));
  }
  muxer.finish();
  const [theirs, ours] = [frames(saved(sink.bytes)), readerOf(sink.bytes)];
  for (const step of [3, 0, 2, 1])
    expect([theirs[step].rgb, await rgbAt(ours, step)]).toEqual(Array(2).fill(rgbOf(patterns[step], size)));
});

test('the default palettes keep pure colours exact, and greys grey', () => {
  for (const depth of [4, 8]) {
    const palette = defaultPalette(depth);
    const nearest = (
      (quantize) => (rgb) =>
        palette[quantize(rgb)]
    )(createQuantizer(palette));
    const pure = [0x000000, 0xffffff, 0xff0000, 0x00ff00, 0x0000ff, 0xffff00, 0x00ffff, 0xff00ff];
    expect([palette.length <= 2 ** depth, pure.map(nearest)]).toEqual([true, pure]);
    for (let level = 0; level < 256; level++) {
      expect(nearest(level * 0x010101) % 0x010101).toBe(0);
      expect(Math.abs(nearest(level * 0x010101) / 0x010101 - level)).toBeLessThanOrEqual(
        depth === 8 ? 5 : 28,
      );
    }
  }
});

test('bombs and huge pictures meet their limits', async () => {
  const size = { width: 16, height: 16 };
  expect(() => createDecoder(pictureFormat('tscc', size)).decode(deflateSync(Buffer.alloc(50e6)))).toThrow(
    'inflates past',
  );
  const png = await sharp({ create: { width: 4000, height: 4000, channels: 3, background: 'red' } })
    .png()
    .toBuffer();
  await expect(createDecoder(pictureFormat('png', size)).decode(png)).rejects.toThrow('pixel limit');
  await expect(
    createDecoder(pictureFormat('png', size)).decode(Buffer.from('<svg width="16" height="16"/>')),
  ).rejects.toThrow("not in its track's codec");
  expect(() => createDecoder(pictureFormat('raw', { width: 60_000, height: 60_000 }))).toThrow(
    'outside the limit',
  );
});
