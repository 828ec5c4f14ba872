/*
 * Motion vectors and their prediction (8.4.1). A vector is packed with its reference index, as
 * refIdxL0 << 30 | y << 16 | x, in quarter samples. So zero means the same place in the frame before.
 */
import {
  above,
  aboveLeft,
  aboveRight,
  isAvailable,
  Kind,
  left,
  Macroblock,
  macroblock,
  Shape,
  vectorAt,
  vectorsOf,
} from './macroblock';

/** In whole samples. Table A-1, from level 3.1 up. */
export const MAX_VECTOR_X = 2047;
export const MAX_VECTOR_Y = 511;
/** Out of every vector's range. */
export const NO_VECTOR = 0x8000;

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

function vectorIn(neighbour: Macroblock, quadrant: i32): i32 {
  return select(vectorAt(neighbour, quadrant), NO_VECTOR, neighbour.kind == Kind.Inter);
}

function refersTo(index: i32, vector: i32): bool {
  return vector != NO_VECTOR && referenceIndexOf(vector) == index;
}

function orZero(vector: i32): i32 {
  return select(0, vector, vector == NO_VECTOR);
}

/** 8.4.1.3.1. */
function medianPrediction(index: i32, a: i32, b: i32, c: i32): i32 {
  const fitting = i32(refersTo(index, a)) | (i32(refersTo(index, b)) << 1) | (i32(refersTo(index, c)) << 2);
  if (popcnt(fitting) == 1) return fitting == 1 ? a : fitting == 2 ? b : c;
  const x = median(quartersX(orZero(a)), quartersX(orZero(b)), quartersX(orZero(c)));
  return withReference(quarterVectorOf(x, median(quartersY(a), quartersY(b), quartersY(c))), index);
}

/** Neighbour C of a partition, or D where that is not available (6.4.11.7). */
function diagonalVector(isWide: bool, partition: i32, own: usize): i32 {
  if (partition == 3) return load<i32>(own);
  if (partition == 2) return isWide ? vectorIn(left, 1) : load<i32>(own, 4);
  if (partition == 0 && !isWide) return vectorIn(above, 3);
  if (isAvailable(aboveRight())) return vectorIn(aboveRight(), 2);
  return isWide ? vectorIn(aboveLeft(), 3) : vectorIn(above, 2);
}

/** mvpL0 (8.4.1.3) of a partition that uses the reference `index`. `own` has the vectors of the quadrants before it. */
export function predictPartition(shape: Shape, partition: i32, index: i32, own: usize): i32 {
  const a = partition & 1 ? load<i32>(own + 4 * (partition - 1)) : vectorIn(left, partition + 1);
  if (partition < 2 && !isAvailable(above)) return withReference(orZero(a), index);
  const b = partition & 2 ? load<i32>(own + 4 * (partition - 2)) : vectorIn(above, partition + 2);
  const c = diagonalVector(shape <= Shape.Stacked, partition, own);
  const preferred =
    shape == Shape.Stacked
      ? partition
        ? a
        : b
      : shape == Shape.SideBySide
        ? partition
          ? c
          : a
        : NO_VECTOR;
  return refersTo(index, preferred) ? preferred : medianPrediction(index, a, b, c);
}

/** The same, for the record of the current macroblock, which has the partition's reference. */
export function predictRecorded(partition: i32): i32 {
  const index = referenceIndexOf(vectorAt(macroblock, partition));
  return predictPartition(macroblock.shape, partition, index, vectorsOf(macroblock));
}

/** mvpL0 of a 16x16 partition. */
export function predictVector(index: i32): i32 {
  const a = left.upperRight;
  // Two neighbours that agree are the median, whatever the third is.
  const areBothInter = left.kind == Kind.Inter && above.kind == Kind.Inter;
  if (areBothInter && a == above.lowerLeft && referenceIndexOf(a) == index) return a;
  return predictPartition(Shape.Whole, 0, index, 0);
}

/** The vector of P_Skip (8.4.1.1). */
export function skipVector(): i32 {
  if (!isAvailable(left) || !isAvailable(above)) return 0;
  if (left.kind == Kind.Inter && left.upperRight == 0) return 0;
  return above.kind == Kind.Inter && above.lowerLeft == 0 ? 0 : predictVector(0);
}
