/* The deblocking filter (8.7), within one slice. It runs when the slice is whole, as intra prediction precedes it. */
import {
  zipHigh16,
  zipHigh32,
  zipHigh64,
  zipHigh8,
  zipLow16,
  zipLow32,
  zipLow64,
  zipLow8,
} from '../../simd/assembly/lanes';
import { filterEdge, INTRA_EDGE, MIN_FILTERED_QP } from './edge-filter';
import { current, stride, widthInMbs } from './frame';
import {
  above,
  chromaOffset,
  isAvailable,
  Kind,
  left,
  lumaOffset,
  Macroblock,
  macroblock,
  moveTo,
} from './macroblock';
import { quartersX, quartersY, referenceIndexOf } from './motion-vector';
import { chromaQpOf } from './scaling';
import { savedRows } from './workspace';

function qpOf(record: Macroblock): i32 {
  return record.kind == Kind.Pcm ? 0 : record.qp;
}

/** A byte for each luma block, 2 where it has levels. They are row by row, or for vertical edges column by column. */
function levelStrengths(record: Macroblock, isVertical: bool): v128 {
  const order = isVertical
    ? i8x16(0, 2, 8, 10, 1, 3, 9, 11, 4, 6, 12, 14, 5, 7, 13, 15)
    : i8x16(0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15);
  return v128.andnot(i8x16.splat(2), i8x16.eq(v128.swizzle(record.lumaCounts, order), i8x16.splat(0)));
}

/** bS for two blocks along an edge. */
function motionStrengths(a: i32, b: i32): i32 {
  if (a == b) return 0;
  const isApart = abs(quartersX(a) - quartersX(b)) >= 4 || abs(quartersY(a) - quartersY(b)) >= 4;
  return isApart || referenceIndexOf(a) != referenceIndexOf(b) ? 0x0101 : 0;
}

/** bS (8.7.2.1): a byte for each of four blocks, along each of four edges. `before` lies across the first. */
function strengthsOf(before: Macroblock, isVertical: bool): v128 {
  const own = macroblock;
  let strengths = i8x16.splat(3);
  if (own.kind == Kind.Inter) {
    const levels = levelStrengths(own, isVertical);
    const levelsBefore = v128.shuffle<u32>(levelStrengths(before, isVertical), levels, 3, 4, 5, 6);
    const along = isVertical ? own.lowerLeft : own.upperRight;
    const across = isVertical ? own.upperRight : own.lowerLeft;
    const outer =
      motionStrengths(isVertical ? before.upperRight : before.lowerLeft, own.upperLeft) |
      (motionStrengths(before.lowerRight, along) << 16);
    const inner = motionStrengths(own.upperLeft, across) | (motionStrengths(along, own.lowerRight) << 16);
    const motion = i32x4.replace_lane(i32x4.replace_lane(i32x4.splat(0), 0, outer), 2, inner);
    strengths = i8x16.max_u(v128.or(levels, levelsBefore), motion);
    if (before.kind == Kind.Inter) return strengths;
  }
  return i32x4.replace_lane(strengths, 0, isAvailable(before) ? INTRA_EDGE : 0);
}

function loadTwoRows(at: usize): v128 {
  return zipLow8(v128.load64_zero(at), v128.load64_zero(at + stride));
}

/** Eight rows of eight samples become half of eight rows of 16, at `to`. */
function columnsToRows(at: usize, to: usize): void {
  const a = loadTwoRows(at);
  const b = loadTwoRows(at + 2 * stride);
  const c = loadTwoRows(at + 4 * stride);
  const d = loadTwoRows(at + 6 * stride);
  storeFourColumns(zipLow16(a, b), zipLow16(c, d), to, 16);
  storeFourColumns(zipHigh16(a, b), zipHigh16(c, d), to + 64, 16);
}

function storeFourColumns(upper: v128, lower: v128, to: usize, step: usize): void {
  const first = zipLow32(upper, lower);
  const last = zipHigh32(upper, lower);
  v128.store64_lane(to, first, 0);
  v128.store64_lane(to + step, first, 1);
  v128.store64_lane(to + 2 * step, last, 0);
  v128.store64_lane(to + 3 * step, last, 1);
}

/** The inverse of `columnsToRows`, from pairs of its rows that are interleaved. */
function rowsToColumns(a: v128, b: v128, c: v128, d: v128, to: usize): void {
  storeFourColumns(zipLow16(a, b), zipLow16(c, d), to, stride);
  storeFourColumns(zipHigh16(a, b), zipHigh16(c, d), to + 4 * stride, stride);
}

function filterLumaColumn(at: usize, strengths: u32, qp: i32): void {
  const rows = savedRows();
  columnsToRows(at - 4, rows);
  columnsToRows(at - 4 + 8 * stride, rows + 8);
  filterEdge(rows + 64, 16, strengths, qp, false);
  const p3 = v128.load(rows);
  const p2 = v128.load(rows, 16);
  const p1 = v128.load(rows, 32);
  const p0 = v128.load(rows, 48);
  const q0 = v128.load(rows, 64);
  const q1 = v128.load(rows, 80);
  const q2 = v128.load(rows, 96);
  const q3 = v128.load(rows, 112);
  rowsToColumns(zipLow8(p3, p2), zipLow8(p1, p0), zipLow8(q0, q1), zipLow8(q2, q3), at - 4);
  rowsToColumns(zipHigh8(p3, p2), zipHigh8(p1, p0), zipHigh8(q0, q1), zipHigh8(q2, q3), at - 4 + 8 * stride);
}

function loadTwoChromaRows(at: usize): v128 {
  return zipLow16(v128.load64_zero(at), v128.load64_zero(at + stride));
}

function storeFourChromaRows(to: usize, pairs: v128): void {
  v128.store32_lane(to, pairs, 0);
  v128.store32_lane(to + stride, pairs, 1);
  v128.store32_lane(to + 2 * stride, pairs, 2);
  v128.store32_lane(to + 3 * stride, pairs, 3);
}

function filterChromaColumn(at: usize, strengths: u32, qp: i32): void {
  const rows = savedRows();
  const a = loadTwoChromaRows(at - 4);
  const b = loadTwoChromaRows(at - 4 + 2 * stride);
  const c = loadTwoChromaRows(at - 4 + 4 * stride);
  const d = loadTwoChromaRows(at - 4 + 6 * stride);
  v128.store(rows, zipLow64(zipLow32(a, b), zipLow32(c, d)));
  v128.store(rows, zipHigh64(zipLow32(a, b), zipLow32(c, d)), 16);
  v128.store(rows, zipLow64(zipHigh32(a, b), zipHigh32(c, d)), 32);
  v128.store(rows, zipHigh64(zipHigh32(a, b), zipHigh32(c, d)), 48);
  filterEdge(rows + 32, 16, strengths, qp, true);
  storeFourChromaRows(at - 2, zipLow16(v128.load(rows, 16), v128.load(rows, 32)));
  storeFourChromaRows(at - 2 + 4 * stride, zipHigh16(v128.load(rows, 16), v128.load(rows, 32)));
}

function filterEdges(before: Macroblock, isVertical: bool): void {
  let rest = strengthsOf(before, isVertical);
  for (
    let edge = 0;
    v128.any_true(rest);
    edge++, rest = v128.shuffle<u32>(rest, i32x4.splat(0), 1, 2, 3, 4)
  ) {
    const strengths = u32(i32x4.extract_lane(rest, 0));
    const other = edge ? macroblock : before;
    const qp = (qpOf(macroblock) + qpOf(other) + 1) >> 1;
    if (!strengths || qp < MIN_FILTERED_QP) continue;
    macroblock.isFiltered = other.isFiltered = true;
    if (isVertical) filterLumaColumn(current + lumaOffset + 4 * edge, strengths, qp);
    else filterEdge(current + lumaOffset + 4 * edge * stride, stride, strengths, qp, false);
    if (edge & 1) continue;
    const chromaQp = (chromaQpOf(qpOf(macroblock)) + chromaQpOf(qpOf(other)) + 1) >> 1;
    if (isVertical) filterChromaColumn(current + chromaOffset + 4 * edge, strengths, chromaQp);
    else filterEdge(current + chromaOffset + 2 * edge * stride, stride, strengths, chromaQp, true);
  }
}

/** Sets `isFiltered` in the record of each macroblock that may have changed. */
export function deblockRows(firstRow: i32, endRow: i32): void {
  for (let y = firstRow; y < endRow; y++) {
    for (let x = 0; x < widthInMbs; x++) {
      moveTo(x, y);
      macroblock.isFiltered = false;
      filterEdges(left, true);
      filterEdges(above, false);
    }
  }
}
