/* Searches a picture's luma for parts of a template. `MatcherExports` in luma-matcher.ts describes the exports. */
import { oddBytes } from '../lanes';

export { heapEnd } from '../heap';

/** A cell is this many pixels. It matches if all of them do. */
const CELL_WIDTH = 4;
const CELL_HEIGHT = 2;

const enum Cell {
  Differs,
  Matches,
  /** It is outside the picture, or has been counted. */
  Unknown,
}

/** Near enough to BT.709, since it is only compared with itself. */
function lumaOf(pixels: v128): v128 {
  const blueRed = i32x4.dot_i16x8_s(v128.and(pixels, i16x8.splat(0xff)), i32x4.splat((54 << 16) | 19));
  return i32x4.shr_u(i32x4.add(blueRed, i32x4.dot_i16x8_s(oddBytes(pixels), i32x4.splat(183))), 8);
}

export function toLuma(pixels: usize, count: i32, to: usize): void {
  for (const end = to + count; to < end; to += 4, pixels += 16) {
    const words = i16x8.narrow_i32x4_u(lumaOf(v128.load(pixels)), i32x4.splat(0));
    const bytes = u32(i32x4.extract_lane(i8x16.narrow_i16x8_u(words, words), 0));
    if (end - to >= 4) store<u32>(to, bytes);
    else for (let i: usize = 0; i < end - to; i++) store<u8>(to + i, bytes >> (8 * i));
  }
}

/** Not zero in each lane that differs by more than the tolerance. */
function excess(a: v128, b: v128, tolerance: v128): v128 {
  return i8x16.sub_sat_u(v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a)), tolerance);
}

function isAlike(
  at: usize,
  stride: usize,
  anchor: usize,
  anchorStride: usize,
  width: i32,
  height: i32,
  tolerance: v128,
): bool {
  for (let y = 0; y < height; y++, at += stride, anchor += anchorStride)
    for (let x = 0; x < width; x += 16) {
      const fitting = i8x16.bitmask(
        i8x16.eq(excess(v128.load(at + x), v128.load(anchor + x), tolerance), i8x16.splat(0)),
      );
      if (~fitting & ((1 << min(16, width - x)) - 1)) return false;
    }
  return true;
}

export function findAnchor(
  first: usize,
  stride: usize,
  columns: i32,
  rows: i32,
  anchor: usize,
  anchorStride: usize,
  width: i32,
  height: i32,
  probes: usize,
  toleranceLevels: i32,
  found: usize,
  maxFound: i32,
): i32 {
  const tolerance = i8x16.splat(i8(toleranceLevels));
  const a = load<u32>(probes);
  const b = load<u32>(probes, 8);
  const c = load<u32>(probes, 16);
  const d = load<u32>(probes, 24);
  const valueA = v128.load8_splat(probes, 4);
  const valueB = v128.load8_splat(probes, 12);
  const valueC = v128.load8_splat(probes, 20);
  const valueD = v128.load8_splat(probes, 28);
  const zero = i8x16.splat(0);
  let count = 0;
  for (let y = 0; y < rows; y++, first += stride) {
    for (let at = first, end = first + columns; at < end; at += 16) {
      const two = v128.or(
        excess(v128.load(at + a), valueA, tolerance),
        excess(v128.load(at + b), valueB, tolerance),
      );
      const others = v128.or(
        excess(v128.load(at + c), valueC, tolerance),
        excess(v128.load(at + d), valueD, tolerance),
      );
      for (let fits = i8x16.bitmask(i8x16.eq(v128.or(two, others), zero)); fits; fits &= fits - 1) {
        const place = at + ctz(fits);
        if (place >= end || !isAlike(place, stride, anchor, anchorStride, width, height, tolerance)) continue;
        store<u32>(found + 4 * count, place);
        if (++count == maxFound) return count;
      }
    }
  }
  return count;
}

export function compareCells(
  luma: usize,
  lumaWidth: i32,
  lumaHeight: i32,
  left: i32,
  top: i32,
  template: usize,
  width: i32,
  height: i32,
  tolerance: i32,
  cells: usize,
): void {
  const columns = (width + CELL_WIDTH - 1) / CELL_WIDTH;
  const limit = i8x16.splat(i8(tolerance));
  memory.fill(cells, u8(Cell.Unknown), columns * ((height + CELL_HEIGHT - 1) / CELL_HEIGHT));
  const from = max(0, -left);
  const to = min(width, lumaWidth - left);
  const firstRow = max(0, -top);
  const lastRow = min(height, lumaHeight - top) - 1;
  const zero = i8x16.splat(0);
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  for (let y = firstRow & -CELL_HEIGHT; y <= lastRow && firstRow <= lastRow; y += CELL_HEIGHT) {
    // Where only one of a cell's two rows is in the picture, it stands for both.
    const upper = max(y, firstRow);
    const lower = min(y + 1, lastRow);
    const row = cells + columns * (y / CELL_HEIGHT);
    // A 32-bit lane is one cell. Up to three cells past the row's end are written as unknown.
    for (let x = from & ~15; x < to; x += 16) {
      const seen = luma + top * lumaWidth + left + x;
      const over = v128.or(
        excess(v128.load(seen + upper * lumaWidth), v128.load(template + upper * width + x), limit),
        excess(v128.load(seen + lower * lumaWidth), v128.load(template + lower * width + x), limit),
      );
      const inside = v128.and(
        i8x16.ge_s(lanes, i8x16.splat(i8(max(0, from - x)))),
        i8x16.lt_s(lanes, i8x16.splat(i8(min(16, to - x)))),
      );
      const matches = v128.and(i32x4.eq(v128.and(over, inside), zero), i32x4.splat(Cell.Matches));
      const four = v128.bitselect(i32x4.splat(Cell.Unknown), matches, i32x4.eq(inside, zero));
      v128.store32_lane(row + x / CELL_WIDTH, i8x16.swizzle(four, i8x16.shl(lanes, 2)), 0);
    }
  }
}

export function takeBestRectangle(
  cells: usize,
  weights: usize,
  columns: i32,
  rows: i32,
  scratch: usize,
  result: usize,
): i32 {
  // Sums of the weights above and left of each corner, and then the height of the run that ends in each column.
  const step: usize = 4 * (columns + 1);
  const heights = scratch + step * (rows + 1);
  memory.fill(scratch, 0, step);
  memory.fill(heights, 0, step);
  let best = 0;
  for (let y = 0; y < rows; y++) {
    const sums = scratch + step * (y + 1);
    store<i32>(sums, 0);
    for (let x = 0, sum = 0; x < columns; x++) {
      const cell = load<u8>(cells + y * columns + x);
      if (cell == Cell.Matches) sum += load<u8>(weights + y * columns + x);
      store<i32>(sums + 4 * x + 4, load<i32>(sums - step + 4 * x + 4) + sum);
      store<i32>(heights + 4 * x, cell == Cell.Matches ? load<i32>(heights + 4 * x) + 1 : 0);
    }
    for (let x = 0; x < columns; x++) {
      const height = load<i32>(heights + 4 * x);
      if (!height || (x > 0 && load<i32>(heights + 4 * x - 4) == height)) continue;
      let left = x;
      let right = x + 1;
      while (left > 0 && load<i32>(heights + 4 * left - 4) >= height) left--;
      while (right < columns && load<i32>(heights + 4 * right) >= height) right++;
      const above = sums - step * height;
      const weight =
        load<i32>(sums + 4 * right) -
        load<i32>(sums + 4 * left) -
        load<i32>(above + 4 * right) +
        load<i32>(above + 4 * left);
      if (weight <= best) continue;
      best = weight;
      store<i32>(result, left);
      store<i32>(result, y + 1 - height, 4);
      store<i32>(result, right - left, 8);
      store<i32>(result, height, 12);
    }
  }
  for (let y = 0; best && y < load<i32>(result, 12); y++)
    memory.fill(
      cells + (load<i32>(result, 4) + y) * columns + load<i32>(result),
      u8(Cell.Unknown),
      load<i32>(result, 8),
    );
  return best;
}
