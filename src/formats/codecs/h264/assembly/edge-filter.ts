/* Filters one edge of 16 samples (8.7.2.3, 8.7.2.4). Its rows are p3 to p0 before the edge, and q0 to q3 after it. */

/** Below this, alpha is 0 and nothing is filtered. */
export const MIN_FILTERED_QP = 16;
/** A bS of 4 for all four blocks, which have it together or not at all. */
export const INTRA_EDGE = 0x04040404;

/** Tables 8-16 and 8-17, from `MIN_FILTERED_QP`. */
// prettier-ignore
const ALPHAS = memory.data<u8>([
  4, 4, 5, 6, 7, 8, 9, 10, 12, 13, 15, 17, 20, 22, 25, 28, 32, 36,
  40, 45, 50, 56, 63, 71, 80, 90, 101, 113, 127, 144, 162, 182, 203, 226, 255, 255,
]);
// prettier-ignore
const BETAS = memory.data<u8>([
  2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 6, 6, 7, 7, 8, 8, 9, 9,
  10, 10, 11, 11, 12, 12, 13, 13, 14, 14, 15, 15, 16, 16, 17, 17, 18, 18,
]);
/** tC0 for a bS of 1, 2 and 3. */
// prettier-ignore
const CLIPS = memory.data<u8>([
  0, 0, 0,  0, 0, 1,  0, 0, 1,  0, 0, 1,  0, 0, 1,  0, 1, 1,  0, 1, 1,  1, 1, 1,  1, 1, 1,
  1, 1, 1,  1, 1, 1,  1, 1, 2,  1, 1, 2,  1, 1, 2,  1, 1, 2,  1, 2, 3,  1, 2, 3,  2, 2, 3,
  2, 2, 4,  2, 3, 4,  2, 3, 4,  3, 3, 5,  3, 4, 6,  3, 4, 6,  4, 5, 7,  4, 5, 8,  4, 6, 9,
  5, 7, 10,  6, 8, 11,  6, 8, 13,  7, 10, 14,  8, 11, 16,  9, 12, 18,  10, 13, 20,  11, 15, 23,  13, 17, 25,
]);

/** All ones where two bytes differ by less than the limit. */
function isNear(a: v128, b: v128, limit: v128): v128 {
  return i8x16.lt_u(v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a)), limit);
}

function widened(bytes: v128, isHigh: bool): v128 {
  return isHigh ? i16x8.extend_high_i8x16_u(bytes) : i16x8.extend_low_i8x16_u(bytes);
}

/** (4 * (q0 - p0) + (p1 - q1) + 4) >> 3, for eight samples. */
function deltaOf(p1: v128, p0: v128, q0: v128, q1: v128, isHigh: bool): v128 {
  const step = i16x8.shl(i16x8.sub(widened(q0, isHigh), widened(p0, isHigh)), 2);
  return i16x8.q15mulr_sat_s(
    i16x8.add(step, i16x8.sub(widened(p1, isHigh), widened(q1, isHigh))),
    i16x8.splat(4096),
  );
}

/** (a + b) >> 1. */
function meanRoundedDown(a: v128, b: v128): v128 {
  return i8x16.sub(i8x16.avgr_u(a, b), v128.and(v128.xor(a, b), i8x16.splat(1)));
}

/** Moves p1 or q1, at `at`, towards the mean of its neighbours by at most `clip`. */
function filterSecond(at: usize, third: v128, middle: v128, clip: v128): void {
  const second = v128.load(at);
  const wanted = meanRoundedDown(third, middle);
  v128.store(
    at,
    i8x16.min_u(i8x16.max_u(wanted, i8x16.sub_sat_u(second, clip)), i8x16.add_sat_u(second, clip)),
  );
}

/** The three samples that the strong filter makes of eight on one side. `at` is the first, and `step` leads away. */
function filterStrongly(at: usize, step: isize, q0: v128, q1: v128, isStrong: v128): void {
  const p0 = v128.load8x8_u(at);
  const p1 = v128.load8x8_u(at + step);
  const p2 = v128.load8x8_u(at + 2 * step);
  const inner = i16x8.add(i16x8.add(p1, p0), q0);
  const four = i16x8.add(inner, p2);
  const outer = i16x8.shl(i16x8.add(v128.load8x8_u(at + 3 * step), p2), 1);
  const eighth = i16x8.splat(4096);
  storeWhere(at, i16x8.q15mulr_sat_s(i16x8.add(i16x8.add(four, inner), q1), eighth), isStrong);
  storeWhere(at + step, i16x8.q15mulr_sat_s(four, i16x8.splat(8192)), isStrong);
  storeWhere(at + 2 * step, i16x8.q15mulr_sat_s(i16x8.add(four, outer), eighth), isStrong);
}

function storeWhere(at: usize, values: v128, mask: v128): void {
  v128.store64_lane(at, v128.bitselect(i8x16.narrow_i16x8_u(values, values), v128.load64_zero(at), mask), 0);
}

/** One side of an edge with a bS of 4. `q0` and `q1` are the other side's, as they were. */
function filterIntraSide(at: usize, step: isize, q0: v128, q1: v128, isFiltered: v128, isStrong: v128): void {
  const p0 = v128.load(at);
  // (2 * p1 + p0 + q1 + 2) >> 2.
  const weak = i8x16.avgr_u(meanRoundedDown(p0, q1), v128.load(at + step));
  v128.store(at, v128.bitselect(weak, p0, v128.andnot(isFiltered, isStrong)));
  if (!v128.any_true(isStrong)) return;
  filterStrongly(at, step, widened(q0, false), widened(q1, false), isStrong);
  filterStrongly(
    at + 8,
    step,
    widened(q0, true),
    widened(q1, true),
    v128.shuffle<u64>(isStrong, isStrong, 1, 1),
  );
}

/** `at` is the row q0, and the rows are `step` apart. `strengths` has a byte of bS for every four samples. */
export function filterEdge(at: usize, step: usize, strengths: u32, qp: i32, isChroma: bool): void {
  const index = qp - MIN_FILTERED_QP;
  if (index < 0) return;
  const alpha = load<u8>(ALPHAS + index);
  const beta = v128.load8_splat(BETAS + index);
  const p1 = v128.load(at - 2 * step);
  const p0 = v128.load(at - step);
  const q0 = v128.load(at);
  const q1 = v128.load(at + step);
  const bS = v128.swizzle(i32x4.splat(strengths), i8x16(0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3));
  const isSmooth = v128.and(
    isNear(p0, q0, i8x16.splat(alpha)),
    v128.and(isNear(p1, p0, beta), isNear(q1, q0, beta)),
  );
  const isFiltered = v128.and(isSmooth, i8x16.gt_s(bS, i8x16.splat(0)));
  const p2 = isChroma ? p1 : v128.load(at - 3 * step);
  const q2 = isChroma ? q1 : v128.load(at + 2 * step);
  const reachesFar = isChroma ? i8x16.splat(0) : isFiltered;
  const reachesP = v128.and(reachesFar, isNear(p2, p0, beta));
  const reachesQ = v128.and(reachesFar, isNear(q2, q0, beta));
  if (strengths == INTRA_EDGE) {
    const isClose = isNear(p0, q0, i8x16.splat(i8((alpha >> 2) + 2)));
    filterIntraSide(at - step, -isize(step), q0, q1, isFiltered, v128.and(reachesP, isClose));
    filterIntraSide(at, step, p0, p1, isFiltered, v128.and(reachesQ, isClose));
    return;
  }
  const clip = v128.and(v128.swizzle(v128.load32_zero(CLIPS + 3 * index - 1), bS), isFiltered);
  // A mask is -1, so taking it away adds 1.
  const limit = i8x16.sub(clip, isChroma ? isFiltered : i8x16.add(reachesP, reachesQ));
  const delta = i8x16.narrow_i16x8_s(deltaOf(p1, p0, q0, q1, false), deltaOf(p1, p0, q0, q1, true));
  const clipped = i8x16.min_s(i8x16.max_s(delta, i8x16.neg(limit)), limit);
  const up = i8x16.max_s(clipped, i8x16.splat(0));
  const down = i8x16.sub(up, clipped);
  v128.store(at - step, i8x16.sub_sat_u(i8x16.add_sat_u(p0, up), down));
  v128.store(at, i8x16.sub_sat_u(i8x16.add_sat_u(q0, down), up));
  if (isChroma) return;
  const middle = i8x16.avgr_u(p0, q0);
  filterSecond(at - 2 * step, p2, middle, v128.and(clip, reachesP));
  filterSecond(at + step, q2, middle, v128.and(clip, reachesQ));
}
