/*
 * The two passes of a separable filter on BGRX pixels. `ScalerExports` in bicubic-scaler.ts describes them.
 * Each may read and write up to seven pixels past the end of a row.
 */
import { zipLow8 } from '../lanes';

export { heapEnd } from '../heap';

/** The weights of one pixel add up to 64, which keeps the sums of the second pass within 16 bits. */
const WEIGHT_BITS = 6;
/** It is loaded, because V8 builds a constant anew in every loop. */
const HALF = memory.data<i16>([32, 32, 32, 32, 32, 32, 32, 32], 16);

function divideByWeights(sums: v128): v128 {
  return i16x8.shr_s(i16x8.add(sums, v128.load(HALF)), WEIGHT_BITS);
}

export function pairPixels(from: usize, count: i32, to: usize): void {
  for (const end = from + 4 * count; from < end; from += 8, to += 32) {
    const twoPairs = zipLow8(v128.load(from), v128.load(from, 4));
    v128.store(to, i16x8.extend_low_i8x16_u(twoPairs));
    v128.store(to, i16x8.extend_high_i8x16_u(twoPairs), 16);
  }
}

/** `memory.copy` is slow in a memory that threads can share. */
export function copyBytes(from: usize, count: usize, to: usize): void {
  for (let at: usize = 0; at < count; at += 16) v128.store(to + at, v128.load(from + at));
}

function addPair(sums: v128, pair: usize, weights: usize): v128 {
  return i32x4.add(sums, i32x4.dot_i16x8_s(v128.load(pair), v128.load32_splat(weights)));
}

function sumOfFourTaps(pair: usize, weights: usize): v128 {
  return addPair(i32x4.dot_i16x8_s(v128.load(pair), v128.load32_splat(weights)), pair + 32, weights + 4);
}

/** Enlarging always takes four taps, and is much faster without a loop over them. */
function filterFourTaps(pairs: usize, starts: usize, weights: usize, count: i32, to: usize): void {
  for (const end = to + 8 * count; to < end; to += 16, starts += 8, weights += 16) {
    const a = sumOfFourTaps(pairs + 16 * load<u32>(starts), weights);
    const b = sumOfFourTaps(pairs + 16 * load<u32>(starts, 4), weights + 8);
    v128.store(to, divideByWeights(i16x8.narrow_i32x4_s(a, b)));
  }
}

function sumOfSixTaps(pair: usize, weights: usize): v128 {
  return addPair(sumOfFourTaps(pair, weights), pair + 64, weights + 8);
}

/** The same for shrinking by up to a third, as from 1080p to 720p. */
function filterSixTaps(pairs: usize, starts: usize, weights: usize, count: i32, to: usize): void {
  for (const end = to + 8 * count; to < end; to += 16, starts += 8, weights += 24) {
    const a = sumOfSixTaps(pairs + 16 * load<u32>(starts), weights);
    const b = sumOfSixTaps(pairs + 16 * load<u32>(starts, 4), weights + 12);
    v128.store(to, divideByWeights(i16x8.narrow_i32x4_s(a, b)));
  }
}

export function filterRow(
  pairs: usize,
  starts: usize,
  weights: usize,
  taps: i32,
  count: i32,
  to: usize,
): void {
  if (taps == 4) return filterFourTaps(pairs, starts, weights, count, to);
  if (taps == 6) return filterSixTaps(pairs, starts, weights, count, to);
  const step: usize = 2 * taps;
  for (const end = to + 8 * count; to < end; to += 32, starts += 16, weights += 3 * step) {
    const a = 16 * load<u32>(starts);
    const b = 16 * load<u32>(starts, 4);
    const c = 16 * load<u32>(starts, 8);
    const d = 16 * load<u32>(starts, 12);
    let sumA = i32x4.splat(0);
    let sumB = sumA;
    let sumC = sumA;
    let sumD = sumA;
    for (let pair = pairs, last = weights + step; weights < last; pair += 32, weights += 4) {
      sumA = addPair(sumA, pair + a, weights);
      sumB = addPair(sumB, pair + b, weights + step);
      sumC = addPair(sumC, pair + c, weights + 2 * step);
      sumD = addPair(sumD, pair + d, weights + 3 * step);
    }
    v128.store(to, divideByWeights(i16x8.narrow_i32x4_s(sumA, sumB)));
    v128.store(to, divideByWeights(i16x8.narrow_i32x4_s(sumC, sumD)), 16);
  }
}

export function blendRows(
  rows: usize,
  rowBytes: usize,
  weights: usize,
  taps: i32,
  count: i32,
  to: usize,
): void {
  const lastWeight = weights + 2 * taps;
  for (const end = to + 4 * count; to < end; to += 32, rows += 64) {
    let sumA = i16x8.splat(0);
    let sumB = sumA;
    let sumC = sumA;
    let sumD = sumA;
    for (let row = rows, at = weights; at < lastWeight; row += rowBytes, at += 2) {
      const weight = v128.load16_splat(at);
      sumA = i16x8.add(sumA, i16x8.mul(v128.load(row), weight));
      sumB = i16x8.add(sumB, i16x8.mul(v128.load(row, 16), weight));
      sumC = i16x8.add(sumC, i16x8.mul(v128.load(row, 32), weight));
      sumD = i16x8.add(sumD, i16x8.mul(v128.load(row, 48), weight));
    }
    v128.store(to, i8x16.narrow_i16x8_u(divideByWeights(sumA), divideByWeights(sumB)));
    v128.store(to, i8x16.narrow_i16x8_u(divideByWeights(sumC), divideByWeights(sumD)), 16);
  }
}
