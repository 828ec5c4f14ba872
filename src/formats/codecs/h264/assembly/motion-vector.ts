/*
 * Motion vectors and their prediction (8.4.1). A vector is packed with its reference index, as
 * refIdxL0 << 30 | y << 16 | x, in quarter samples. So zero means the same place in the frame before.
 */
import { above, aboveLeft, aboveRight, isAvailable, Kind, left, Macroblock, Shape } from './macroblock';

/** In whole samples. Table A-1, from level 3.1 up. */
export const MAX_VECTOR_X = 2047;
export const MAX_VECTOR_Y = 511;

const DISPLACEMENT = (1 << 30) - 1;
const FRACTIONS = 0x30003;

export function quarterVectorOf(x: i32, y: i32): i32 {
  return ((y << 16) | (x & 0xffff)) & DISPLACEMENT;
}

/** From whole samples. */
export function vectorOf(x: i32, y: i32): i32 {
  return quarterVectorOf(4 * x, 4 * y);
}

export function quartersX(vector: i32): i32 {
  return i16(vector);
}

export function quartersY(vector: i32): i32 {
  return (vector << 2) >> 18;
}

/** In whole samples, rounded down. */
export function xOf(vector: i32): i32 {
  return quartersX(vector) >> 2;
}

export function yOf(vector: i32): i32 {
  return (vector << 2) >> 20;
}

export function referenceIndexOf(vector: i32): i32 {
  return vector >>> 30;
}

export function withReference(vector: i32, index: i32): i32 {
  return (vector & DISPLACEMENT) | (index << 30);
}

export function hasFraction(vector: i32): bool {
  return (vector & FRACTIONS) != 0;
}

/** In quarter samples. */
export function isInRange(x: i32, y: i32): bool {
  return abs(x) <= 4 * MAX_VECTOR_X && abs(y) <= 4 * MAX_VECTOR_Y;
}

function median(a: i32, b: i32, c: i32): i32 {
  return max(min(a, b), min(max(a, b), c));
}

function refersTo(index: i32, neighbour: Macroblock, vector: i32): bool {
  return neighbour.kind == Kind.Inter && referenceIndexOf(vector) == index;
}

/** 8.4.1.3.1. `fitting` has the bits 1, 2 and 4 for those of the three that use the reference `index`. */
function medianPrediction(index: i32, a: i32, b: i32, c: i32, fitting: i32): i32 {
  if (popcnt(fitting) == 1) return fitting == 1 ? a : fitting == 2 ? b : c;
  const x = median(quartersX(a), quartersX(b), quartersX(c));
  return withReference(quarterVectorOf(x, median(quartersY(a), quartersY(b), quartersY(c))), index);
}

/** For a partition at the macroblock's upper left corner, whose third neighbour is `c` of `diagonal`. */
function predictAtCorner(index: i32, diagonal: Macroblock, c: i32): i32 {
  const a = left.upperRight;
  if (!isAvailable(above)) return withReference(a, index);
  const b = above.lowerLeft;
  const fitting =
    i32(refersTo(index, left, a)) |
    (i32(refersTo(index, above, b)) << 1) |
    (i32(refersTo(index, diagonal, c)) << 2);
  return medianPrediction(index, a, b, c, fitting);
}

/** mvpL0 of a 16x16 partition that uses the reference `index`. */
export function predictVector(index: i32): i32 {
  const a = left.upperRight;
  if (a == above.lowerLeft && a != 0 && referenceIndexOf(a) == index) return a;
  const diagonal = aboveRight();
  if (isAvailable(diagonal)) return predictAtCorner(index, diagonal, diagonal.lowerLeft);
  return predictAtCorner(index, aboveLeft(), aboveLeft().lowerRight);
}

/** mvpL0 of a macroblock's first partition (8.4.1.3). */
export function predictFirstVector(shape: Shape, index: i32): i32 {
  if (shape == Shape.SideBySide)
    return refersTo(index, left, left.upperRight)
      ? left.upperRight
      : predictAtCorner(index, above, above.lowerRight);
  return shape == Shape.Stacked && refersTo(index, above, above.lowerLeft)
    ? above.lowerLeft
    : predictVector(index);
}

/** mvpL0 of the second partition, to which the first is a neighbour (8.4.1.3). */
export function predictSecondVector(shape: Shape, first: i32, index: i32): i32 {
  const firstFits = i32(referenceIndexOf(first) == index);
  if (shape == Shape.Stacked) {
    if (refersTo(index, left, left.lowerRight)) return left.lowerRight;
    const fitting = (firstFits << 1) | (i32(refersTo(index, left, left.upperRight)) << 2);
    return medianPrediction(index, left.lowerRight, first, left.upperRight, fitting);
  }
  if (!isAvailable(above)) return withReference(first, index);
  const diagonal = isAvailable(aboveRight()) ? aboveRight() : above;
  if (refersTo(index, diagonal, diagonal.lowerLeft)) return diagonal.lowerLeft;
  const fitting = firstFits | (i32(refersTo(index, above, above.lowerRight)) << 1);
  return medianPrediction(index, first, above.lowerRight, diagonal.lowerLeft, fitting);
}

/** The vector of P_Skip (8.4.1.1). */
export function skipVector(): i32 {
  if (!isAvailable(left) || !isAvailable(above)) return 0;
  if (left.kind == Kind.Inter && left.upperRight == 0) return 0;
  return above.kind == Kind.Inter && above.lowerLeft == 0 ? 0 : predictVector(0);
}
