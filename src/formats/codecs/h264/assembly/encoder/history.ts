/* What the encoder keeps about each macroblock, and each row of them, from one frame to the next. */
import { reserve } from '../../../simd/assembly/heap';
import { heightInMbs, widthInMbs } from '../frame';
import { mbX, mbY } from '../macroblock';
import { referenceIndexOf, xOf, yOf } from '../motion-vector';
import { LONG_TERM_FRAMES } from '../syntax';

/** The grade of chroma that was interpolated, and not corrected: worse than any QP. */
export const SMEARED = 52;

@unmanaged
export class Row {
  /** The worst grade in the row. */
  grade: u8;
  hasMarks: bool;
  hasStale: bool;
}

let rows: usize = 0;
let marks: usize = 0;
let changeTimes: usize = 0;
let firstGrades: usize = 0;
let secondGrades: usize = 0;
/**
 * A macroblock's grade is the QP that its luma, and its chroma, is as good as: a byte for each.
 * Grades move with the pixels, so each of the two frames has its own.
 */
let grades: usize = 0;
let referenceGrades: usize = 0;
let longTermGrades: usize = 0;

export function layOutHistory(): void {
  const count = widthInMbs * heightInMbs;
  rows = reserve(4 * heightInMbs);
  marks = reserve(count);
  changeTimes = reserve(4 * count);
  firstGrades = reserve(2 * count);
  secondGrades = reserve(2 * count);
  longTermGrades = reserve(2 * count * LONG_TERM_FRAMES);
}

export function selectGrades(parity: i32): void {
  grades = parity ? secondGrades : firstGrades;
  referenceGrades = parity ? firstGrades : secondGrades;
}

export function rowAt(y: i32): Row {
  return changetype<Row>(rows + 4 * y);
}

/** A byte for each macroblock of the row, set where the picture may have changed. */
export function marksOf(y: i32): usize {
  return marks + widthInMbs * y;
}

/** In macroblocks, without the last column and row. */
export function markChanged(fromX: i32, fromY: i32, toX: i32, toY: i32): void {
  for (let y = fromY; y < toY; y++) {
    rowAt(y).hasMarks = true;
    memory.fill(marksOf(y) + fromX, 1, toX - fromX);
  }
}

function indexHere(): i32 {
  return widthInMbs * mbY + mbX;
}

export function noteChange(timeMs: i32): void {
  store<i32>(changeTimes + 4 * indexHere(), timeMs);
}

/** The clock may wrap round. */
export function msSinceChange(timeMs: i32): u32 {
  return timeMs - load<i32>(changeTimes + 4 * indexHere());
}

export function setGrades(luma: i32, chroma: i32): void {
  store<u16>(grades + 2 * indexHere(), luma | (chroma << 8));
}

export function lumaGrade(): i32 {
  return load<u8>(grades + 2 * indexHere());
}

export function chromaGrade(): i32 {
  return load<u8>(grades + 2 * indexHere(), 1);
}

export function keepGrades(): void {
  store<u16>(grades + 2 * indexHere(), load<u16>(referenceGrades + 2 * indexHere()));
}

/** By refIdxL0. */
function gradesAt(index: i32): usize {
  return index ? longTermGrades + 2 * widthInMbs * heightInMbs * (index - 1) : referenceGrades;
}

export function keepReferenceGrades(longTermIndex: i32): void {
  memory.copy(gradesAt(longTermIndex + 1), referenceGrades, 2 * widthInMbs * heightInMbs);
}

/** The worst grades of the up to four macroblocks under a square at this distance from the current one. */
function worstGrades(index: i32, x: i32, y: i32, side: i32): v128 {
  const upper = gradesAt(index) + 2 * (indexHere() + widthInMbs * (y >> 4) + (x >> 4));
  const lower = upper + ((y & 15) + side > 16 ? 2 * widthInMbs : 0);
  const right = (x & 15) + side > 16 ? 2 : 0;
  return i8x16.max_u(
    i8x16.max_u(v128.load16_splat(upper), v128.load16_splat(upper + right)),
    i8x16.max_u(v128.load16_splat(lower), v128.load16_splat(lower + right)),
  );
}

/** Takes the grades of what the vector, which points inside, reaches. */
export function inheritGrades(vector: i32): void {
  v128.store16_lane(
    grades + 2 * indexHere(),
    worstGrades(referenceIndexOf(vector), xOf(vector), yOf(vector), 16),
    0,
  );
}

/** The luma grade of what a quadrant's vector reaches in the frame before. */
export function quadrantGrade(quadrant: i32, vector: i32): i32 {
  return i8x16.extract_lane_u(
    worstGrades(0, 8 * (quadrant & 1) + xOf(vector), 4 * (quadrant & 2) + yOf(vector), 8),
    0,
  );
}
