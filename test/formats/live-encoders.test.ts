import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SYSTEM_LIBRARIES } from '../../src/devices/system/native/turbojpeg.js';
import { AviWriter } from '../../src/formats/avi/avi-writer.js';
import { ScrolledBands } from '../../src/formats/codecs/bands/scrolled-bands.js';
import { CODECS, pictureFormat } from '../../src/formats/codecs/codecs.js';
import { createLiveEncoder } from '../../src/formats/codecs/live-encoders.js';
import { MjpegEncoder } from '../../src/formats/codecs/mjpeg/banded-encoder.js';
import { toRgb } from '../../src/formats/codecs/picture.js';
import { TsccEncoder } from '../../src/formats/codecs/tscc/banded-encoder.js';
import { adler32, joinAdler32 } from '../../src/formats/codecs/tscc/tscc-bands.js';
import { MemorySink } from '../../src/formats/io/memory-sink.js';
import { FrameBuffer } from '../../src/pipeline/picture/frame-buffer.js';
import { INLINE } from '../support/inline-jobs.js';
import { ffmpeg } from '../support/media.js';
import { bgrxOf, PATTERNS } from '../support/patterns.js';
import { scratch } from '../support/processes.js';

const ORIGIN = { x: 0, y: 0 };
const SPRITE = new Uint32Array(25).fill(0xff123456);

/** Runs, lone pixels and noise, with blank rows between. */
const page = (x, y) =>
  y % 9 === 0 || (x + y) % 300 > 40
    ? [250, 250, 250]
    : y % 2
      ? PATTERNS.noise(x, y)
      : PATTERNS.noise(x >> 1, y);

/** Scrolls of the whole picture or of a window in it, small edits, and a sprite that comes and goes. */
const steps = fc.array(
  fc.record({
    scroll: fc.oneof(fc.constantFrom(0, 8, 8, 16, -16), fc.integer({ min: -40, max: 40 })),
    margin: fc.constantFrom(0, 0, 1),
    edit: fc.option(fc.record({ x: fc.nat(), y: fc.nat(), value: fc.nat(255) })),
    sprite: fc.option(fc.record({ x: fc.nat(20), y: fc.nat(200) })),
    keyframe: fc.boolean(),
  }),
  { minLength: 3, maxLength: 12 },
);

function* play(frameBuffer, list) {
  const { width, height } = frameBuffer.picture;
  let top = 1000;
  for (const { scroll, margin, edit, sprite, keyframe } of [{ scroll: 1, margin: 0 }, ...list]) {
    top += scroll;
    const x = width > 2 ? margin : 0;
    const bytes = Buffer.from(bgrxOf((column, row) => page(column + x, row + top), width - 2 * x, height));
    const patches = scroll
      ? [{ x, y: 0, width: width - 2 * x, height, stride: (width - 2 * x) * 4, bytes }]
      : [];
    if (!scroll && edit)
      patches.push({
        x: edit.x % width,
        y: edit.y % height,
        width: 1,
        height: 1,
        stride: 4,
        bytes: Buffer.alloc(4, edit.value),
      });
    frameBuffer.update(patches, ORIGIN, sprite ? [{ ...sprite, width: 5, height: 5, pixels: SPRITE }] : []);
    yield { changes: { rows: frameBuffer.changedRows, rowIds: frameBuffer.rowIds }, keyframe };
  }
}

test('ffmpeg decodes TSCC to the exact pixels, at any size and from any keyframe', async () => {
  const path = join(scratch(), 'a.avi');
  const size = fc.record({
    width: fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 250, max: 620 })),
    height: fc.integer({ min: 1, max: 330 }),
  });
  await fc.assert(
    fc.asyncProperty(size, steps, async ({ width, height }, list) => {
      const encoder = new TsccEncoder({ width, height }, INLINE);
      const frameBuffer = new FrameBuffer(encoder.picture);
      const frames = [];
      for (const { changes, keyframe } of play(frameBuffer, list)) {
        encoder.markChanged(changes);
        const frame = await encoder.encode(0, keyframe);
        const rgb = Buffer.from(toRgb(frameBuffer.picture));
        expect(frame.bytes.length).toBeLessThanOrEqual(CODECS.tscc.maxFrameBytes(frameBuffer.picture));
        expect(inflateSync(frame.bytes).subarray(-2)).toEqual(Buffer.of(0, 1));
        frames.push({ ...frame, bytes: Buffer.from(frame.bytes), rgb }, { ...encoder.repeat, rgb });
      }
      // The decoder meets the last keyframe first, with nothing before it.
      const played = [...frames.slice(frames.findLastIndex(({ keyframe }) => keyframe)), ...frames];
      const sink = new MemorySink();
      const writer = new AviWriter(sink, [
        { kind: 'video', fourcc: 'tscc', width, height, depth: 24, rate: { num: 30, den: 1 } },
      ]);
      for (const { bytes, keyframe } of played) writer.write(0, bytes, keyframe);
      writer.finish();
      writeFileSync(path, sink.bytes);
      const decoded = ffmpeg(['-i', path, '-f', 'rawvideo', '-pix_fmt', 'rgb24', '-']);
      expect(decoded.equals(Buffer.concat(played.map(({ rgb }) => rgb)))).toBe(true);
    }),
    { numRuns: 20 },
  );
});

test('JPEG bands that are reused after a scroll are the bands that would have been encoded', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 60 }),
      fc.integer({ min: 100, max: 250 }),
      steps,
      async (width, height, list) => {
        const encoder = new MjpegEncoder({ width, height }, 'turbojpeg', INLINE);
        const frameBuffer = new FrameBuffer(encoder.picture);
        for (const { changes, keyframe } of play(frameBuffer, list)) {
          const quality = keyframe && list.length % 2 ? 50 : 80;
          encoder.markChanged(changes);
          const other = new MjpegEncoder({ width, height }, 'turbojpeg', INLINE);
          other.picture.pixels.set(encoder.picture.pixels);
          const fresh = await other.encode(quality);
          expect(Buffer.from((await encoder.encode(quality)).bytes).equals(fresh.bytes)).toBe(true);
        }
      },
    ),
    { numRuns: 30 },
  );
});

test.each(['mjpeg', 'tscc'])(
  '%s encodes little more than the new rows of a scrolling page',
  async (codec) => {
    const size = { width: 64, height: 800 };
    const rows = [];
    const pool = { run: (job) => (rows.push(job.parts.length * job.store.bandRows), INLINE.run(job)) };
    const options = { size, format: pictureFormat(codec, size), jpegLibrary: 'turbojpeg' };
    const encoder = await createLiveEncoder(options, pool, SYSTEM_LIBRARIES);
    const frameBuffer = new FrameBuffer(encoder.picture);
    for (const { changes } of play(frameBuffer, Array(20).fill({ scroll: 14, margin: 0 }))) {
      encoder.markChanged(changes);
      await encoder.encode(80, false);
    }
    expect(rows[0]).toBeGreaterThanOrEqual(800);
    expect(rows).toHaveLength(21);
    expect(Math.max(...rows.slice(-5))).toBeGreaterThan(0);
    expect(Math.max(...rows.slice(-5))).toBeLessThanOrEqual(128);
  },
);

test('the archive gives back what was put in or nothing, and keeps the newest', () => {
  fc.assert(
    fc.property(
      fc.array(fc.uint8Array({ minLength: 1, maxLength: 30, size: 'max' }), { maxLength: 60, size: 'max' }),
      (bands) => {
        const archive = new ScrolledBands(100);
        bands.forEach((band, i) => {
          archive.add(String(i), band);
          bands.slice(0, i + 1).forEach((earlier, j) => {
            const kept = archive.get(String(j));
            if (kept || j >= i - 1) expect([...kept]).toEqual([...earlier]);
          });
        });
      },
    ),
  );
});

test("joined checksums equal zlib's", () => {
  const bytes = fc.oneof(
    fc.uint8Array(),
    fc.nat(70_000).map((size) => new Uint8Array(size).fill(255)),
  );
  fc.assert(
    fc.property(bytes, bytes, (first, second) => {
      const stream = deflateSync(Buffer.concat([first, second]));
      expect(joinAdler32(adler32(first), adler32(second), second.length)).toBe(
        stream.readUInt32BE(stream.length - 4),
      );
    }),
  );
});
