/* Inter prediction (8.4.2.2), written straight into the current frame. */
import { evenBytes, oddBytes } from '../../simd/assembly/lanes';
import {
  chromaPlane,
  copyEightRows,
  copySixteenRows,
  current,
  heightInMbs,
  reference,
  stride,
} from './frame';
import { chromaOffset, lumaOffset, mbX, mbY, Shape } from './macroblock';
import { xOf, yOf } from './motion-vector';
import { savedRows } from './workspace';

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

/** An odd vector points between chroma samples. */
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

/** 8.4.2.2.1. */
export function predictInterLuma(vector: i32): void {
  const to = current + lumaOffset;
  if (pointsInside(vector)) return copySixteenRows(reference + displacedLuma(vector), to);
  const x = 16 * mbX + xOf(vector);
  const y = 16 * mbY + yOf(vector);
  for (let row = 0; row < 16; row++)
    v128.store(to + stride * row, loadClamped(reference, 16 * heightInMbs, 1, x, y + row));
}

/** (a + b + c + d + 2) >> 2 for each byte. */
function meanOfFour(a: v128, b: v128, c: v128, d: v128): v128 {
  const two = i16x8.splat(2);
  const even = i16x8.add(i16x8.add(evenBytes(a), evenBytes(b)), i16x8.add(evenBytes(c), evenBytes(d)));
  const odd = i16x8.add(i16x8.add(oddBytes(a), oddBytes(b)), i16x8.add(oddBytes(c), oddBytes(d)));
  return v128.or(i16x8.shr_u(i16x8.add(even, two), 2), i16x8.shl(i16x8.shr_u(i16x8.add(odd, two), 2), 8));
}

function predictChromaAtEdge(vector: i32): void {
  const plane = reference + chromaPlane;
  const rows = 8 * heightInMbs;
  const x = 16 * mbX + (xOf(vector) & ~1);
  const nextX = x + 2 * (xOf(vector) & 1);
  for (let row = 0; row < 8; row++) {
    const y = 8 * mbY + (yOf(vector) >> 1) + row;
    const nextY = y + (yOf(vector) & 1);
    const mean = meanOfFour(
      loadClamped(plane, rows, 2, x, y),
      loadClamped(plane, rows, 2, nextX, y),
      loadClamped(plane, rows, 2, x, nextY),
      loadClamped(plane, rows, 2, nextX, nextY),
    );
    v128.store(current + chromaOffset + stride * row, mean);
  }
}

/** 8.4.2.2.2, where each fraction is 0 or one half. */
function predictInterChroma(vector: i32): void {
  if (!pointsInside(vector)) return predictChromaAtEdge(vector);
  let from = reference + displacedChroma(vector);
  let to = current + chromaOffset;
  if (!isOdd(vector)) return copyEightRows(from, to);
  const right: usize = 2 * (xOf(vector) & 1);
  const down: usize = stride * (yOf(vector) & 1);
  for (let row = 0; row < 8; row++, from += stride, to += stride) {
    const here = v128.load(from);
    const opposite = v128.load(from + right + down);
    if (right && down)
      v128.store(to, meanOfFour(here, v128.load(from + right), v128.load(from + down), opposite));
    else v128.store(to, i8x16.avgr_u(here, opposite));
  }
}

/** Rows 0 to 15 are luma, and the next 8 chroma. */
function rowAt(row: i32): usize {
  return current + (row < 16 ? lumaOffset + stride * row : chromaOffset + stride * (row - 16));
}

/** Each partition is cut from the prediction of the whole macroblock with its vector. */
export function predictInter(shape: Shape, first: i32, second: i32): void {
  if (shape != Shape.Whole) {
    predictInter(Shape.Whole, second, second);
    for (let row = 0; row < 24; row++) v128.store(savedRows() + 16 * row, v128.load(rowAt(row)));
  }
  predictInterLuma(first);
  predictInterChroma(first);
  if (shape == Shape.Whole) return;
  for (let row = 0; row < 24; row++) {
    const saved = v128.load(savedRows() + 16 * row);
    if (shape == Shape.SideBySide) v128.store64_lane(rowAt(row), saved, 1, 8);
    else if (row >= (row < 16 ? 8 : 20)) v128.store(rowAt(row), saved);
  }
}
