/* Inter prediction (8.4.2.2), written straight into the current frame. */
import {
  chromaPlane,
  copyEightRows,
  copySixteenRows,
  current,
  heightInMbs,
  reference,
  referenceAt,
  stride,
} from './frame';
import { interpolateChroma, interpolateLuma } from './interpolation';
import {
  chromaOffset,
  lumaOffset,
  macroblock,
  mbX,
  mbY,
  partitionsOf,
  quadrantsOf,
  vectorAt,
} from './macroblock';
import { hasFraction, quartersX, quartersY, referenceIndexOf, xOf, yOf } from './motion-vector';
import { PADDED_STRIDE, paddedRows, savedRows } from './workspace';

/** Whether the block that the vector points to lies wholly in the frame. */
export function pointsInside(vector: i32): bool {
  return (
    u32(16 * mbX + xOf(vector)) <= u32(stride - 16) &&
    u32(16 * mbY + yOf(vector)) <= u32(16 * heightInMbs - 16)
  );
}

/** Where that block's luma starts within any frame. */
export function displacedLuma(vector: i32): usize {
  return lumaOffset + stride * yOf(vector) + xOf(vector);
}

/** Where its chroma starts, rounded down to a whole sample. */
export function displacedChroma(vector: i32): usize {
  return chromaOffset + stride * (yOf(vector) >> 1) + (xOf(vector) & ~1);
}

/** An odd vector of whole samples points between chroma samples. */
export function isOdd(vector: i32): bool {
  return (vector & 0x40004) != 0;
}

/** 16 bytes from byte `x` of row `y`. Outside the plane, its outermost samples repeat. */
function loadClamped(plane: usize, rows: i32, sampleBytes: i32, x: i32, y: i32): v128 {
  const start = min(max(x, 0), i32(stride) - 16);
  const row = v128.load(plane + stride * min(max(y, 0), rows - 1) + start);
  if (start == x) return row;
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const first = v128.and(lanes, i8x16.splat(i8(sampleBytes - 1)));
  const last = i8x16.add(first, i8x16.splat(i8(16 - sampleBytes)));
  const wanted = i8x16.add(lanes, i8x16.splat(i8(min(max(x - start, -16), 16))));
  return v128.swizzle(row, i8x16.min_s(i8x16.max_s(wanted, first), last));
}

/** Copies `count` rows of 32 bytes from byte `x` of row `y`. */
function padRows(plane: usize, rows: i32, sampleBytes: i32, x: i32, y: i32, count: i32): usize {
  for (let row = 0, to = paddedRows(); row < count; row++, to += PADDED_STRIDE) {
    v128.store(to, loadClamped(plane, rows, sampleBytes, x, y + row));
    v128.store(to, loadClamped(plane, rows, sampleBytes, x + 16, y + row), 16);
  }
  return paddedRows();
}

/** 8.4.2.2.1. */
export function predictInterLuma(vector: i32): void {
  const frame = referenceAt(referenceIndexOf(vector));
  const to = current + lumaOffset;
  if (!hasFraction(vector) && pointsInside(vector)) return copySixteenRows(frame + displacedLuma(vector), to);
  // The filter reads 21 by 21 samples from here.
  const x = 16 * mbX + xOf(vector) - 2;
  const y = 16 * mbY + yOf(vector) - 2;
  const isInside = min(x, y) >= 0 && x + 21 <= i32(stride) && y + 21 <= 16 * heightInMbs;
  const from = isInside ? frame + stride * y + x : padRows(frame, 16 * heightInMbs, 1, x, y, 21);
  const step: usize = isInside ? stride : PADDED_STRIDE;
  interpolateLuma(from + 2 * step + 2, step, quartersX(vector) & 3, quartersY(vector) & 3, to);
}

/** 8.4.2.2.2. */
export function predictInterChroma(vector: i32): void {
  const frame = referenceAt(referenceIndexOf(vector));
  const to = current + chromaOffset;
  if (!hasFraction(vector) && !isOdd(vector) && pointsInside(vector))
    return copyEightRows(frame + displacedChroma(vector), to);
  const x = 16 * mbX + (xOf(vector) & ~1);
  const y = 8 * mbY + (yOf(vector) >> 1);
  const isInside = min(x, y) >= 0 && x + 18 <= i32(stride) && y + 9 <= 8 * heightInMbs;
  const from = isInside
    ? frame + displacedChroma(vector)
    : padRows(frame + chromaPlane, 8 * heightInMbs, 2, x, y, 9);
  interpolateChroma(
    from,
    isInside ? stride : PADDED_STRIDE,
    quartersX(vector) & 7,
    quartersY(vector) & 7,
    to,
  );
}

/** Each row becomes the mean of a row and the one `below` bytes after it, which is 8.4.2.2.2 at half a sample. */
function predictRows(from: usize, below: usize, to: usize, rows: i32, count: i32): void {
  for (const step = stride; rows; rows--, from += step, to += step)
    for (let at: usize = 0, end: usize = 16 * count; at < end; at += 16)
      v128.store(to + at, i8x16.avgr_u(v128.load(from + at), v128.load(from + below + at)));
}

/** Whether `predictRun` takes the current macroblock with this vector. */
export function fitsRun(vector: i32): bool {
  return !hasFraction(vector) && !(xOf(vector) & 1) && pointsInside(vector);
}

/** For `count` macroblocks side by side, from the frame before. Along the rows of samples it takes half the time. */
export function predictRun(x: i32, y: i32, count: i32, vector: i32): void {
  const luma = 16 * (stride * y + x);
  const chroma = chromaPlane + 8 * stride * y + 16 * x;
  const down = yOf(vector);
  predictRows(reference + luma + stride * down + xOf(vector), 0, current + luma, 16, count);
  predictRows(
    reference + chroma + stride * (down >> 1) + xOf(vector),
    down & 1 ? stride : 0,
    current + chroma,
    8,
    count,
  );
}

/** Rows 0 to 15 are luma, and the next 8 chroma. */
function rowAt(row: i32): usize {
  return current + (row < 16 ? lumaOffset + stride * row : chromaOffset + stride * (row - 16));
}

export function predictInter(vector: i32): void {
  predictInterLuma(vector);
  predictInterChroma(vector);
}

/** Copies the quadrants with a bit in `quadrants` from the current macroblock to the saved rows, or back. */
function copyQuadrants(quadrants: i32, isSaving: bool): void {
  for (; quadrants; quadrants &= quadrants - 1) {
    const x = 8 * (ctz(quadrants) & 1);
    const isLower = ctz(quadrants) >> 1;
    for (let i = 0; i < 12; i++) {
      const row = i < 8 ? 8 * isLower + i : 8 + 4 * isLower + i;
      const saved = savedRows() + 16 * row + x;
      if (isSaving) store<u64>(saved, load<u64>(rowAt(row) + x));
      else store<u64>(rowAt(row) + x, load<u64>(saved));
    }
  }
}

/** As the record says. Each partition is cut from the prediction of the whole macroblock with its vector. */
export function predictPartitions(): void {
  const shape = macroblock.shape;
  for (let rest = partitionsOf(shape) & ~1; rest; rest &= rest - 1) {
    predictInter(vectorAt(macroblock, ctz(rest)));
    copyQuadrants(quadrantsOf(shape, ctz(rest)), true);
  }
  predictInter(macroblock.upperLeft);
  copyQuadrants(15 ^ quadrantsOf(shape, 0), false);
}
