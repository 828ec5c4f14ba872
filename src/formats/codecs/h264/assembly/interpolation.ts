/*
 * Samples between whole ones (8.4.2.2.1, 8.4.2.2.2). Each function reads rows that are `step` bytes apart, and
 * writes a macroblock's worth into a frame.
 */
import { evenBytes, oddBytes, zipHigh16, zipLow16 } from '../../simd/assembly/lanes';
import { stride } from './frame';

/** The filter (1, -5, 20, 20, -5, 1), from the sums of its outer, middle and inner pair. */
function sixTaps(outer: v128, middle: v128, inner: v128): v128 {
  return i16x8.add(outer, i16x8.mul(i16x8.sub(i16x8.shl(inner, 2), middle), i16x8.splat(5)));
}

function filterAcross(at: usize): v128 {
  const from = at - 2;
  return sixTaps(
    i16x8.add(v128.load8x8_u(from), v128.load8x8_u(from, 5)),
    i16x8.add(v128.load8x8_u(from, 1), v128.load8x8_u(from, 4)),
    i16x8.add(v128.load8x8_u(from, 2), v128.load8x8_u(from, 3)),
  );
}

/** (value + 16) >> 5. */
function rounded(value: v128): v128 {
  return i16x8.q15mulr_sat_s(value, i16x8.splat(1024));
}

/** A quarter sample is the mean of two others, so the second of those `blends` with the first. */
function storeRow(to: usize, samples: v128, blends: bool): void {
  v128.store(to, blends ? i8x16.avgr_u(samples, v128.load(to)) : samples);
}

function storeHalfRow(to: usize, values: v128, blends: bool): void {
  const samples = i8x16.narrow_i16x8_u(values, values);
  v128.store64_lane(to, blends ? i8x16.avgr_u(samples, v128.load64_zero(to)) : samples, 0);
}

function wholeSamples(from: usize, step: usize, to: usize, blends: bool): void {
  for (let y = 0; y < 16; y++, from += step, to += stride) storeRow(to, v128.load(from), blends);
}

function halfAcross(from: usize, step: usize, to: usize, blends: bool): void {
  for (let y = 0; y < 16; y++, from += step, to += stride)
    storeRow(to, i8x16.narrow_i16x8_u(rounded(filterAcross(from)), rounded(filterAcross(from + 8))), blends);
}

/** Eight columns. */
function halfDown(from: usize, step: usize, to: usize, blends: bool): void {
  let a = v128.load8x8_u(from - 2 * step);
  let b = v128.load8x8_u(from - step);
  let c = v128.load8x8_u(from);
  let d = v128.load8x8_u(from + step);
  let e = v128.load8x8_u(from + 2 * step);
  from += 3 * step;
  for (let y = 0; y < 16; y++, from += step, to += stride) {
    const f = v128.load8x8_u(from);
    storeHalfRow(to, rounded(sixTaps(i16x8.add(a, f), i16x8.add(b, e), i16x8.add(c, d))), blends);
    a = b;
    b = c;
    c = d;
    d = e;
    e = f;
  }
}

/** The second filter needs 32 bits. Each lane of the arguments is a pair: outer and middle, inner and 1. */
function secondFilter(outerAndMiddle: v128, innerAndOne: v128): v128 {
  const first = i32x4.dot_i16x8_s(outerAndMiddle, i16x8(1, -5, 1, -5, 1, -5, 1, -5));
  return i32x4.shr_s(
    i32x4.add(first, i32x4.dot_i16x8_s(innerAndOne, i16x8(20, 512, 20, 512, 20, 512, 20, 512))),
    10,
  );
}

/** Eight columns. */
function halfBothWays(from: usize, step: usize, to: usize): void {
  const one = i16x8.splat(1);
  let a = filterAcross(from - 2 * step);
  let b = filterAcross(from - step);
  let c = filterAcross(from);
  let d = filterAcross(from + step);
  let e = filterAcross(from + 2 * step);
  from += 3 * step;
  for (let y = 0; y < 16; y++, from += step, to += stride) {
    const f = filterAcross(from);
    const outer = i16x8.add(a, f);
    const middle = i16x8.add(b, e);
    const inner = i16x8.add(c, d);
    const low = secondFilter(zipLow16(outer, middle), zipLow16(inner, one));
    const high = secondFilter(zipHigh16(outer, middle), zipHigh16(inner, one));
    storeHalfRow(to, i16x8.narrow_i32x4_s(low, high), false);
    a = b;
    b = c;
    c = d;
    d = e;
    e = f;
  }
}

/** `x` and `y` are the fractions, in quarters. It reads two samples before the block and three after it. */
export function interpolateLuma(from: usize, step: usize, x: i32, y: i32, to: usize): void {
  const nearestColumn = from + i32(x == 3);
  const nearestRow = from + (y == 3 ? step : 0);
  const isCentral = x != 0 && y != 0 && (x == 2 || y == 2);
  if (isCentral) for (let half = 0; half < 16; half += 8) halfBothWays(from + half, step, to + half);
  const usesAcross = isCentral ? y != 2 : x != 0;
  const usesDown = isCentral ? x != 2 : y != 0;
  if (usesAcross) halfAcross(nearestRow, step, to, isCentral);
  if (usesDown)
    for (let half = 0; half < 16; half += 8)
      halfDown(nearestColumn + half, step, to + half, isCentral || usesAcross);
  if (!(x | y)) wholeSamples(from, step, to, false);
  else if (!(x && y) && (x | y) & 1) wholeSamples(x ? nearestColumn : nearestRow, step, to, true);
}

function weighted(a: v128, weightOfA: v128, b: v128, weightOfB: v128): v128 {
  return i16x8.add(i16x8.mul(a, weightOfA), i16x8.mul(b, weightOfB));
}

/** `x` and `y` are in eighths. It reads one sample of each component after the block. */
export function interpolateChroma(from: usize, step: usize, x: i32, y: i32, to: usize): void {
  const leftWeight = i16x8.splat(i16(8 - x));
  const rightWeight = i16x8.splat(i16(x));
  const upperWeight = i16x8.splat(i16(8 - y));
  const lowerWeight = i16x8.splat(i16(y));
  const sixtyFourth = i16x8.splat(512);
  let upperCb = leftWeight;
  let upperCr = leftWeight;
  for (let row = 0; row <= 8; row++, from += step) {
    const cb = weighted(evenBytes(v128.load(from)), leftWeight, evenBytes(v128.load(from, 2)), rightWeight);
    const cr = weighted(oddBytes(v128.load(from)), leftWeight, oddBytes(v128.load(from, 2)), rightWeight);
    if (row) {
      const even = i16x8.q15mulr_sat_s(weighted(upperCb, upperWeight, cb, lowerWeight), sixtyFourth);
      const odd = i16x8.q15mulr_sat_s(weighted(upperCr, upperWeight, cr, lowerWeight), sixtyFourth);
      v128.store(to, v128.or(even, i16x8.shl(odd, 8)));
      to += stride;
    }
    upperCb = cb;
    upperCr = cr;
  }
}
