import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RateControl } from '../../../src/formats/codecs/h264/rate-control.js';

const MACROBLOCKS = 8160;
const [TYPING_BITS, VIDEO_BITS] = [2000, 1e6];

/** How far the QP of what changes is above the resting one, for each frame. */
function rises(intervalsMs, changeBits) {
  const control = new RateControl(MACROBLOCKS);
  return intervalsMs.map((ms) => {
    const quantisers = control.next(80, ms);
    control.spent({ changeBits, codedCount: 0, movedCount: 0, cabacBits: 0 }, quantisers);
    return quantisers.movingQp - quantisers.restingQp;
  });
}

const steady = (fps) => Array(4 * fps).fill(1000 / fps);

test('video is coded more coarsely as its rate passes 30 fps, and typing at no rate', () => {
  const rates = [10, 30, 60, 120];
  expect(rates.map((fps) => rises(steady(fps), VIDEO_BITS).at(-1))).toEqual([12, 12, 15, 18]);
  expect(rates.map((fps) => Math.max(...rises(steady(fps), TYPING_BITS)))).toEqual([0, 0, 0, 0]);
});

test('frames that are late within their slots do not make the quality flicker', () => {
  const lateMs = fc.array(fc.integer({ min: 0, max: 30 }), { minLength: 90, maxLength: 90 });
  fc.assert(
    fc.property(lateMs, (late) => {
      const intervalsMs = late.map((ms, i) => 1000 / 30 + ms - (late[i - 1] ?? 0));
      expect(new Set(rises(intervalsMs, VIDEO_BITS).slice(30))).toEqual(new Set([12]));
    }),
  );
});

test.each([
  ['a caret', 200, 1, 0, 0],
  ['a page that is scrolled a little', 12_000, 100, 3600, 1],
  ['a page that is scrolled on and on', 50_000, 150, 3600, 0.3],
  ['a whole screen that is scrolled', 12_000, 100, 7500, 0],
  ['a flood of text', 200_000, 400, 0, 0.1],
  ['a video in a page', 100_000, 3600, 0, 1],
  ['a full screen of video', 250_000, MACROBLOCKS, 0, 0],
])('CABAC is spent where it pays: %s', (_, changeBits, codedCount, movedCount, share) => {
  const control = new RateControl(MACROBLOCKS);
  const choices = Array.from({ length: 900 }, () => {
    const [quantisers, isCabac] = [control.next(80, 1000 / 30), control.isCabacWorthwhile];
    control.spent({ changeBits, codedCount, movedCount, cabacBits: isCabac ? changeBits : 0 }, quantisers);
    return isCabac;
  });
  expect(choices.filter(Boolean).length / choices.length).toBeCloseTo(share, 1);
});
