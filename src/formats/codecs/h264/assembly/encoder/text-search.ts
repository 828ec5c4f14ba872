/* Predicts a macroblock of new text in four quadrants, each from where the frame before has the same glyphs. */
import { zipHigh64, zipLow64 } from '../../../simd/assembly/lanes';
import { stride } from '../frame';
import { above, isAvailable, lumaOffset, mbX, mbY, quadrantOffset, Shape } from '../macroblock';
import {
  hasFraction,
  MAX_VECTOR_X,
  MAX_VECTOR_Y,
  predictPartition,
  referenceIndexOf,
  vectorOf,
  xOf,
  yOf,
  NO_VECTOR,
} from '../motion-vector';
import { residualRows } from '../workspace';
import { columnsTo, hashesAt, lookUp, NOWHERE, ROW_STEP, rowsTo, scrollSince } from './block-index';
import { differences } from './distortion';
import { recentVector } from './exact-search';
import { plan } from './frame-plan';
import { motion, vectorBits } from './motion-estimation';
import { lambda } from './quantisation';
import { faithfulRows, isLowerHalfCropped, previousSource, source } from './source';

/** In every other row, text has this many samples that equal the next, and a step greater than a camera's. */
const MIN_PLAIN_SAMPLES = 48;
const SOFT_STEP = 40;
/** The levels of a 4x4 block take about this many bits for each root of its differences, in units of lambda. */
const BITS_PER_ROOT: f32 = 3.3;
/** What intra prediction costs, against levels for the differences between neighbouring samples. */
const INTRA_SHARE: f32 = 1.25;
/** A vector to a far place alone takes this many. */
const FEW_BITS = 32;
const ALL_BLOCKS = 15;

@unmanaged
export class TextMatch {
  /** One for each quadrant. */
  vectors: v128;
  /** A bit for each 4x4 block whose source is the same at its vector. */
  exactBlocks: i32;
  /** The best so far for the quadrant in hand. */
  bits: i32;
  vector: i32;
  exact: i32;
  predicted: i32;
}

export let textMatch = changetype<TextMatch>(0);

export function startTextSearch(state: usize): void {
  textMatch = changetype<TextMatch>(state);
}

export function looksLikeText(): bool {
  let plain = 0;
  let steepest = i8x16.splat(0);
  for (let y = 0, at = source + lumaOffset; y < 16; y += 2, at += 2 * stride) {
    const samples = v128.load(at);
    const next = v128.swizzle(samples, i8x16(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 15));
    const steps = v128.or(i8x16.sub_sat_u(samples, next), i8x16.sub_sat_u(next, samples));
    plain += popcnt(i8x16.bitmask(i8x16.eq(steps, i8x16.splat(0))));
    steepest = i8x16.max_u(steepest, steps);
  }
  return plain >= MIN_PLAIN_SAMPLES && v128.any_true(i8x16.sub_sat_u(steepest, i8x16.splat(i8(SOFT_STEP))));
}

function twoRows(at: usize): v128 {
  return v128.load64_lane(at + stride, v128.load64_zero(at), 1);
}

function fourRowSums(a: usize, b: usize): v128 {
  const upper = differences(twoRows(a), twoRows(b));
  return i32x4.extadd_pairwise_i16x8_u(
    i16x8.add(upper, differences(twoRows(a + 2 * stride), twoRows(b + 2 * stride))),
  );
}

/** The sum of absolute differences of each 4x4 block of a quadrant. */
function blockSads(a: usize, b: usize): v128 {
  const upper = fourRowSums(a, b);
  const lower = fourRowSums(a + 4 * stride, b + 4 * stride);
  return i32x4.add(zipLow64(upper, lower), zipHigh64(upper, lower));
}

function levelBits(sads: v128): i32 {
  const roots = f32x4.sqrt(f32x4.div(f32x4.convert_i32x4_s(sads), f32x4.splat(f32(lambda))));
  const pairs = f32x4.add(roots, zipHigh64(roots, roots));
  return i32(BITS_PER_ROOT * (f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1)));
}

function tryDisplacement(quadrant: i32, x: i32, y: i32): void {
  const isInside =
    u32(16 * mbX + 8 * (quadrant & 1) + x) <= u32(stride - 8) &&
    u32(16 * mbY + 4 * (quadrant & 2) + y) <= u32(faithfulRows() - 8);
  if (!isInside || abs(x) > MAX_VECTOR_X || abs(y) > MAX_VECTOR_Y) return;
  let bits = vectorBits(vectorOf(x, y), textMatch.predicted);
  if (bits >= textMatch.bits || vectorOf(x, y) == textMatch.vector) return;
  const offset = quadrantOffset(quadrant);
  const sads = blockSads(source + offset, previousSource + offset + stride * y + x);
  bits += levelBits(sads);
  if (bits >= textMatch.bits) return;
  textMatch.bits = bits;
  textMatch.vector = vectorOf(x, y);
  textMatch.exact = i32x4.bitmask(i32x4.eq(sads, i32x4.splat(0)));
}

function tryVector(quadrant: i32, vector: i32): void {
  if (!hasFraction(vector) && !referenceIndexOf(vector)) tryDisplacement(quadrant, xOf(vector), yOf(vector));
}

/** Tries where the block with this hash was seen, which starts at `x` and `y` now. */
function tryHash(quadrant: i32, hash: i32, x: i32, y: i32): void {
  const entry = lookUp(hash, y);
  if (entry == NOWHERE) return;
  const scroll = scrollSince(entry);
  const before = textMatch.bits;
  tryDisplacement(quadrant, columnsTo(entry, scroll, x), rowsTo(entry, scroll, y));
  // It may lie beside what scrolled.
  if (scroll && !plan.isScrolling && textMatch.bits == before)
    tryDisplacement(quadrant, columnsTo(entry, 0, x), rowsTo(entry, 0, y));
}

/** One of four blocks, each a row lower, lies on an indexed row. They keep to samples that this slice has converted. */
function tryIndexed(quadrant: i32): void {
  const first = quadrant & 2 || (isLowerHalfCropped() && isAvailable(above)) ? 1 - ROW_STEP : 0;
  const x = 16 * mbX + 8 * (quadrant & 1);
  const y = 16 * mbY + 4 * (quadrant & 2) + first;
  const hashes = residualRows();
  for (let i = 0; i < ROW_STEP; i++)
    v128.store(hashes + 16 * i, hashesAt(quadrantOffset(quadrant) + stride * (first + i)));
  // The whole block, and then each half.
  for (let part = 0; part < 3; part++)
    for (let i = 0; i < ROW_STEP && textMatch.exact != ALL_BLOCKS; i++)
      tryHash(quadrant, load<i32>(hashes + 16 * i + 4 * part), x + (part == 2 ? 4 : 0), y + i);
}

/** Returns its bits. */
function searchQuadrant(quadrant: i32): i32 {
  const vectors = changetype<usize>(textMatch);
  textMatch.bits = i32.MAX_VALUE;
  textMatch.vector = NO_VECTOR;
  textMatch.exact = 0;
  textMatch.predicted = predictPartition(Shape.Quarters, quadrant, 0, vectors);
  tryVector(quadrant, textMatch.predicted);
  if (quadrant) tryVector(quadrant, load<i32>(vectors + 4 * (quadrant - 1)));
  if (quadrant > 1) tryVector(quadrant, load<i32>(vectors + 4 * (quadrant - 2)));
  tryVector(quadrant, recentVector(0));
  tryVector(quadrant, motion.first);
  tryVector(quadrant, 0);
  if (textMatch.bits > FEW_BITS && textMatch.exact != ALL_BLOCKS) tryIndexed(quadrant);
  store<i32>(vectors + 4 * quadrant, textMatch.vector);
  textMatch.exactBlocks |= textMatch.exact << (4 * quadrant);
  return textMatch.bits;
}

/** It compares with samples of the same macroblock only, since another thread may be writing the others. */
function intraBits(quadrant: i32): i32 {
  const at = source + quadrantOffset(quadrant);
  const across = blockSads(at, quadrant & 1 ? at - 1 : at + 1);
  return levelBits(i32x4.min_s(across, blockSads(at, quadrant & 2 ? at - stride : at + stride)));
}

/** Whether `textMatch` now promises fewer bits than intra prediction, and than `motion`. */
export function searchText(): bool {
  let bits = 0;
  let bitsToBeat = 0;
  textMatch.exactBlocks = 0;
  const count = isLowerHalfCropped() ? 2 : 4;
  for (let quadrant = 0; quadrant < count; quadrant++) {
    bits += searchQuadrant(quadrant);
    bitsToBeat += intraBits(quadrant);
  }
  if (count == 2) textMatch.vectors = zipLow64(textMatch.vectors, textMatch.vectors);
  return f32(bits) < INTRA_SHARE * f32(bitsToBeat) && bits < count * levelBits(i32x4.splat(motion.cost >> 4));
}
