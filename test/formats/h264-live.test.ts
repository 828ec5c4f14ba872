import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SYSTEM_LIBRARIES } from '../../dist/devices/system/native/turbojpeg.js';
import { pictureFormat } from '../../dist/formats/codecs/codecs.js';
import { avcConfig } from '../../dist/formats/codecs/h264/avc-format.js';
import { skipPicture } from '../../dist/formats/codecs/h264/repeats.js';
import { keyframeSpacing } from '../../dist/formats/codecs/keyframes.js';
import { createLiveEncoder, runEncodeJob } from '../../dist/formats/codecs/live-encoders.js';
import {
  AviWriter,
  FrameReader,
  FrameWriter,
  MemorySink,
  memorySource,
  openMovie,
} from '../../dist/formats/index.js';
import { EncodePool } from '../../dist/pipeline/shared/workers/encode-pool.js';
import { Desktop } from '../support/desktop.js';
import { meanError } from '../support/measure.js';
import { ffmpeg, frames } from '../support/media.js';
import { bgrxOf, PATTERNS, rgbOf } from '../support/patterns.js';
import { later, scratch, until } from '../support/processes.js';

const RATE = { num: 30, den: 1 };
const shifted = (by) => (x, y) => PATTERNS.gradient(x + by, y);

test('when one thread is too slow, slices go to the pool, and the stream stays whole', async () => {
  const size = { width: 640, height: 360 };
  let jobsRunHere = 0;
  const runHere = (job) => (jobsRunHere++, runEncodeJob(job, SYSTEM_LIBRARIES));
  // No frame can be encoded in the time that this gives it.
  const pool = new EncodePool(runHere, () => 1e-6);
  later(() => pool.close());
  const encoder = await createLiveEncoder(
    { size, format: { ...pictureFormat('h264', size), rate: RATE } },
    pool,
    SYSTEM_LIBRARIES,
  );
  const stream = [];
  let step = 0;
  await until('a frame to be encoded on the pool', async () => {
    encoder.picture.pixels.set(bgrxOf(shifted(++step), size.width, size.height));
    encoder.markChanged({ rects: [{ x: 0, y: 0, ...size }] });
    const before = jobsRunHere;
    for (const frame of [await encoder.encode(80, step === 1), encoder.repeat]) {
      encoder.numberFrame(frame);
      stream.push(Buffer.from(frame.bytes));
    }
    return step > 1 && jobsRunHere === before;
  });

  const last = stream.at(-2);
  expect(last.toString('latin1').split('\0\0\x01').length - 1).toBeGreaterThan(1);
  const rgb = ffmpeg(
    ['-f', 'h264', '-i', '-', '-fps_mode', 'passthrough', '-f', 'rawvideo', '-pix_fmt', 'rgb24', '-'],
    Buffer.concat(stream),
  );
  const frameBytes = 3 * size.width * size.height;
  expect(rgb.length).toBe(stream.length * frameBytes);
  expect(meanError(rgb.subarray(-frameBytes), rgbOf(shifted(step), size))).toBeLessThan(3);
});

test('FrameWriter and FrameReader take H.264, with odd sides too', async () => {
  const size = { width: 101, height: 51 };
  const track = { kind: 'video', ...pictureFormat('h264', size), rate: RATE };
  const sink = new MemorySink();
  const muxer = new AviWriter(sink, [track]);
  const writer = new FrameWriter(muxer, 0, track, 3);
  for (let step = 0; step < 5; step++)
    await writer.write({ ...size, pixels: bgrxOf(shifted(9 * step), size.width, size.height) });
  muxer.finish();
  const path = join(scratch(), 'a.avi');
  writeFileSync(path, sink.bytes);

  const byFfmpeg = frames(path);
  expect(byFfmpeg.map(({ keyframe }) => keyframe)).toEqual([true, false, false, true, false]);
  expect(meanError(frames(path, size)[4].rgb, rgbOf(shifted(36), size))).toBeLessThan(2);
  const reader = new FrameReader(openMovie(memorySource(sink.bytes)).tracks[0]);
  for (const number of [4, 1, 2, 0]) {
    const { pixels } = await reader.frame(number);
    const green = (bytes, pixelBytes) => bytes.filter((_, at) => at % pixelBytes === 1);
    expect(meanError(green(pixels, 4), green(byFfmpeg[number].rgb, 3))).toBeLessThan(1);
  }
});

test('FrameWriter with its defaults writes the stream that a recording does', async () => {
  const desktop = new Desktop();
  const { path } = await desktop.record('--source', 'demo', '--scale', '64x64', '--duration', 0.2);
  const [recorded] = openMovie(memorySource(readFileSync(path))).tracks;
  const { picture, rate } = recorded.facts;
  const track = { kind: 'video', ...picture, rate };
  const sink = new MemorySink();
  const muxer = new AviWriter(sink, [track]);
  const writer = new FrameWriter(muxer, 0, track);
  const still = { ...picture, pixels: bgrxOf(PATTERNS.gradient, picture.width, picture.height) };
  for (let i = 0; i <= 900; i++) await writer.write(still);
  muxer.finish();

  const [written] = openMovie(memorySource(sink.bytes)).tracks;
  expect(avcConfig(written.read(0))).toEqual(avcConfig(recorded.read(0)));
  expect([...written].flatMap(({ keyframe, number }) => (keyframe ? [number] : []))).toEqual([0, 900]);
  expect(written.read(5)).toEqual(skipPicture(picture, 5));
});

test.each([
  [1920, 1080, 30, 30_000, 900],
  [1920, 1080, 60, 30_000, 906],
  [3840, 2160, 60, 30_000, 450],
  [3840, 2160, 60, 2000, 120],
  [3840, 2160, 60, 60_000, 900],
])(
  '%ix%i at %i fps, with an interval of %i ms, has a keyframe in %i frames',
  (width, height, num, ms, count) => {
    expect(keyframeSpacing({ ...pictureFormat('h264', { width, height }), rate: { num, den: 1 } }, ms)).toBe(
      count,
    );
  },
);
