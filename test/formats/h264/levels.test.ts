/* The level that a stream states, against the limits of table A-1 and A.3.1. */
import { expect, test } from 'vitest';
import { splitNalUnits } from '../../../dist/formats/codecs/h264/nal-units.js';
import { decodeOurselves, decodeWithFfmpeg, md5 } from './decoders.js';
import { PATTERNS, Screen } from './scenes.js';

const TABLE_A1 = {
  41: { maxMbps: 245_760, maxFs: 8192, maxDpbMbs: 32_768, maxBr: 50_000, maxCpb: 62_500, minCr: 2 },
  42: { maxMbps: 522_240, maxFs: 8704, maxDpbMbs: 34_816, maxBr: 50_000, maxCpb: 62_500, minCr: 2 },
};
const REFERENCES = 4;

test.each([
  [640, 360, 170, 150],
  [1280, 720, 60, 60],
  [1920, 1080, 30, 40],
  [1920, 1080, 60, 30],
])('%ix%i at %i fps keeps its level through noise at the highest quality', (width, height, fps, count) => {
  const screen = new Screen(width, height, { fps, slices: 2 });
  const noise = [0, 1, 2, 3, 4, 5].map((seed) =>
    screen.draw(PATTERNS.noise(seed)).encoder.picture.pixels.slice(),
  );
  const frames = Array.from({ length: count }, (_, i) => {
    screen.encoder.picture.pixels.set(noise[i % noise.length]);
    screen.encoder.markChanged(screen.whole);
    return screen.encode({ quality: 100, keyframe: i % 25 === 0 });
  });
  const { maxMbps, maxFs, maxDpbMbs, maxBr, maxCpb, minCr } = TABLE_A1[splitNalUnits(frames[0])[0][3]];
  const macroblocks = Math.ceil(width / 16) * Math.ceil(height / 16);
  expect(macroblocks).toBeLessThanOrEqual(Math.min(maxFs, maxMbps / fps, maxDpbMbs / REFERENCES));

  let fullness = 1000 * maxCpb;
  frames.forEach(({ length }, i) => {
    // Any keyframe may be the first picture of a part.
    const share = i % 25 === 0 ? Math.max(macroblocks, maxMbps / 172) : maxMbps / fps;
    expect(length).toBeLessThanOrEqual((384 * share) / minCr);
    expect((fullness -= 8 * length)).toBeGreaterThanOrEqual(0);
    fullness = Math.min(1000 * maxCpb, fullness + (1000 * maxBr) / fps);
  });
  // The buffer was drawn on, so the limits were in play.
  expect(fullness).toBeLessThan(500 * maxCpb);
  const last = md5(screen.encoder.reconstruction());
  const group = frames.slice(25 * Math.floor((count - 1) / 25));
  expect([decodeWithFfmpeg(group).at(-1), decodeOurselves(group, screen.whole).at(-1)]).toEqual([last, last]);
});
