/*
 * Finds where a macroblock's luma was, sample for sample, in the source frame before: scrolling, dragged windows
 * and panning. The sources are compared, because the reference holds quantisation noise.
 */
import { sumOfLanes } from '../../../simd/assembly/lanes';
import { heightInMbs, stride } from '../frame';
import { displacedLuma, pointsInside } from '../inter-prediction';
import { above, left, lumaOffset, macroblock, mbX, mbY } from '../macroblock';
import {
  hasFraction,
  MAX_VECTOR_X,
  MAX_VECTOR_Y,
  referenceIndexOf,
  vectorOf,
  NO_VECTOR,
  yOf,
} from '../motion-vector';
import { areEightEqual, differences, isLumaEqual } from './distortion';
import { plan } from './frame-plan';
import { faithfulRows, previousSource, source } from './source';

export const RECENT_COUNT = 4;

/** How far a search reaches on both axes at once. Wider finds faster drags, and its time grows with the area. */
const WINDOW_X = 128;
const WINDOW_Y = 96;
const NEAR_REACH = 160;
/** A block whose busiest row has fewer edges matches almost anywhere, and is cheap to code anyway. */
const MIN_EDGES = 3;
/** Blocks that are compared in full in one search. It bounds the time that a regular pattern takes. */
const MAX_COMPARISONS = 48;
/**
 * After a failed search, the next waits until the slice has grown by some bits, four times as many each time.
 * Too few, and video pays for searches that never succeed. Too many, and a scroll beside it is found late.
 */
const MIN_WAIT_BITS = 128;
const MAX_WAIT_BITS = 65536;
const MAX_FAILURES = 20;

@unmanaged
export class ExactSearch {
  /** The vectors that matched last, the latest first. They outlive the frame. */
  recent: v128;
  waitBits: i32;
  nextSearchAtBits: i32;
  /** Since the last search that succeeded. */
  failures: i32;
  comparisonsLeft: i32;
  /** Where the upper or lower half starts, whichever has the busiest row, and the first vector that fits it. */
  busiestHalf: usize;
  halfMatch: i32;
}

let search = changetype<ExactSearch>(0);

export function startExactSearch(state: usize): void {
  search = changetype<ExactSearch>(state);
  search.waitBits = MIN_WAIT_BITS;
  search.nextSearchAtBits = 0;
  search.failures = 0;
}

/** What failed in one row says little about the next, unless it goes on failing, as in video. */
export function startSearchRow(sliceBits: i32): void {
  if (search.failures > MAX_FAILURES) return;
  search.waitBits = MIN_WAIT_BITS;
  search.nextSearchAtBits = sliceBits;
}

export function recentVector(index: i32): i32 {
  return load<i32>(changetype<usize>(search) + 4 * index);
}

function moveToFront(vector: i32, from: i32): i32 {
  for (let i = from; i > 0; i--) store<i32>(changetype<usize>(search) + 4 * i, recentVector(i - 1));
  store<i32>(changetype<usize>(search), vector);
  return vector;
}

/** Only a vector of whole samples into the frame before can. */
export function matches(vector: i32): bool {
  return (
    !hasFraction(vector) &&
    !referenceIndexOf(vector) &&
    pointsInside(vector) &&
    (yOf(vector) <= 0 || 16 * mbY + yOf(vector) + 16 <= faithfulRows()) &&
    isLumaEqual(source + lumaOffset, previousSource + displacedLuma(vector))
  );
}

/** Tries the vectors that cost nothing to find, the cheapest to code first. Zero is the caller's to try. */
export function matchKnownVector(predicted: i32): i32 {
  if (predicted && matches(predicted)) return predicted;
  if (left.upperRight && left.upperRight != predicted && matches(left.upperRight)) return left.upperRight;
  if (above.lowerLeft && above.lowerLeft != predicted && matches(above.lowerLeft)) return above.lowerLeft;
  for (let i = 0; i < RECENT_COUNT; i++) {
    const vector = recentVector(i);
    if (vector && vector != predicted && matches(vector)) return moveToFront(vector, i);
  }
  // The record still holds the vector of the frame before.
  const last = macroblock.lowerRight;
  return last && matches(last) ? last : NO_VECTOR;
}

/** A bit for each sample of a row that differs from the next. */
function edgesOf(row: usize): i32 {
  return ~i8x16.bitmask(i8x16.eq(v128.load(row), v128.load(row, 1))) & 0x7fff;
}

function holds(address: usize, samples: v128): bool {
  return !v128.any_true(v128.xor(v128.load(address), samples));
}

/** Of the rows that changed, the one with the most edges. */
function busiestRow(): usize {
  let best = 0;
  for (let y = 0, row = lumaOffset; y < 16; y++, row += stride) {
    const edgeCount = select(
      0,
      popcnt(edgesOf(source + row)),
      holds(previousSource + row, v128.load(source + row)),
    );
    best = max(best, (edgeCount << 4) | y);
  }
  return lumaOffset + stride * (best & 15);
}

/** The busiest row is at this displacement. Is the rest? */
function confirm(x: i32, y: i32): bool {
  if (search.comparisonsLeft-- <= 0) return false;
  const vector = vectorOf(x, y);
  if (
    !search.halfMatch &&
    areEightEqual(source + search.busiestHalf, previousSource + search.busiestHalf + stride * y + x)
  )
    search.halfMatch = vector;
  return matches(vector);
}

function searchColumn(row: usize): i32 {
  const samples = v128.load(source + row);
  const origin = previousSource + row;
  const step = stride;
  const up = min(16 * mbY, MAX_VECTOR_Y);
  const down = min(16 * (heightInMbs - 1 - mbY), MAX_VECTOR_Y);
  for (let y = 1; y <= max(up, down); y++) {
    if (y <= down && holds(origin + step * y, samples) && confirm(0, y)) return vectorOf(0, y);
    if (y <= up && holds(origin - step * y, samples) && confirm(0, -y)) return vectorOf(0, -y);
  }
  return NO_VECTOR;
}

/**
 * The first displacement from `fromX` at which the row is found, or `reach` or more if there is none.
 * It tests 16 at a time, for the samples on both sides of the row's first and last edge.
 */
function findRow(row: usize, edges: i32, y: i32, fromX: i32, reach: i32): i32 {
  if (u32(16 * mbY + y) > u32(16 * heightInMbs - 16)) return reach;
  const samples = v128.load(source + row);
  const first = ctz(edges);
  const last = 31 - clz(edges);
  const beforeFirst = v128.load8_splat(source + row + first);
  const afterFirst = v128.load8_splat(source + row + first, 1);
  const beforeLast = v128.load8_splat(source + row + last);
  const afterLast = v128.load8_splat(source + row + last, 1);
  const origin = previousSource + row + stride * y;
  const end = origin + min(reach, i32(stride) - 15 - 16 * mbX);
  for (let at = origin + max(fromX, -16 * mbX); at < end; at += 16) {
    const firstFits = v128.and(
      i8x16.eq(v128.load(at + first), beforeFirst),
      i8x16.eq(v128.load(at + first, 1), afterFirst),
    );
    const lastFits = v128.and(
      i8x16.eq(v128.load(at + last), beforeLast),
      i8x16.eq(v128.load(at + last, 1), afterLast),
    );

    for (let fits = i8x16.bitmask(v128.and(firstFits, lastFits)); fits; fits &= fits - 1)
      if (holds(at + ctz(fits), samples)) return i32(at - origin) + ctz(fits);
  }
  return reach;
}

function searchWindow(row: usize, edges: i32): i32 {
  for (let y = 0; abs(y) <= WINDOW_Y; y = i32(y <= 0) - y) {
    const reach = y ? WINDOW_X : MAX_VECTOR_X & ~15;
    for (let x = findRow(row, edges, y, -reach, reach); x < reach; x = findRow(row, edges, y, x + 1, reach)) {
      if (confirm(x, y)) return vectorOf(x, y);
      if (search.comparisonsLeft <= 0) return NO_VECTOR;
    }
  }
  return NO_VECTOR;
}

/** The vertical displacement at which two rows fit best, if they fit far better there than in place. Or else 0. */
function nearestInColumn(row: usize): i32 {
  const other = row < lumaOffset + 8 * stride ? row + 5 * stride : row - 5 * stride;
  const first = v128.load(source + row);
  const second = v128.load(source + other);
  let best = 0;
  let least = i32.MAX_VALUE;
  let inPlace = 0;
  for (let y = -min(16 * mbY, NEAR_REACH); y <= min(16 * (heightInMbs - 1 - mbY), NEAR_REACH); y++) {
    const there = previousSource + stride * y;
    const sad = sumOfLanes(
      i16x8.add(differences(first, v128.load(there + row)), differences(second, v128.load(there + other))),
    );
    if (y == 0) inPlace = sad;
    if (sad >= least) continue;
    least = sad;
    best = y;
  }
  return 3 * least < inPlace ? vectorOf(0, best) : 0;
}

/** Searches if the slice, now `sliceBits` long, has waited long enough. */
export function searchExactMatch(sliceBits: i32): i32 {
  if (sliceBits < search.nextSearchAtBits) return NO_VECTOR;
  const row = busiestRow();
  const edges = edgesOf(source + row);
  if (popcnt(edges) < MIN_EDGES) return NO_VECTOR;
  search.comparisonsLeft = MAX_COMPARISONS;
  search.busiestHalf = lumaOffset + (row < lumaOffset + 8 * stride ? 0 : 8 * stride);
  search.halfMatch = 0;
  let vector = searchColumn(row);
  if (vector == NO_VECTOR) vector = searchWindow(row, edges);
  if (vector != NO_VECTOR) {
    search.waitBits = MIN_WAIT_BITS;
    search.failures = 0;
    return moveToFront(vector, RECENT_COUNT - 1);
  }
  // What was scaled scrolls by fractions, and never matches exactly.
  if (!search.halfMatch && plan.isCabac) search.halfMatch = nearestInColumn(row);
  // The macroblock may lie on the edge of what moves. Its neighbours can use the vector, and so can a partition.
  if (search.halfMatch && search.halfMatch != recentVector(0))
    moveToFront(search.halfMatch, RECENT_COUNT - 1);
  search.failures++;
  search.nextSearchAtBits = sliceBits + search.waitBits;
  search.waitBits = min(4 * search.waitBits, MAX_WAIT_BITS);
  return NO_VECTOR;
}
