/* Encodes one slice, a range of macroblock rows. It writes to nothing that another slice reads in the same frame. */
import { reserve } from '../../../simd/assembly/heap';
import { deblockRows } from '../deblocking';
import { chromaPlane, current, heightInMbs, reference, selectFrames, stride, widthInMbs } from '../frame';
import {
  chromaOffset,
  copyMacroblock,
  lumaOffset,
  macroblock,
  macroblockAt,
  moveTo,
  startSlice,
} from '../macroblock';
import { hasFraction, referenceIndexOf, yOf } from '../motion-vector';
import { QP_COUNT } from '../scaling';
import { useWorkspace, WORKSPACE_BYTES } from '../workspace';
import { CODER_BYTES } from './arithmetic-coder';
import { finishWriting, startWriting, WRITER_BYTES } from './bit-writer';
import { areEightEqual, isLumaEqual } from './distortion';
import { ExactSearch, startExactSearch, startSearchRow } from './exact-search';
import { plan } from './frame-plan';
import { chromaGrade, lumaGrade, marksOf, noteChange, rowAt, selectGrades, setGrades } from './history';
import {
  codeForKeyframe,
  codePredicted,
  codeScrolled,
  codeWithoutBits,
  GRADE_TOLERANCE,
  Outcome,
} from './mode-decision';
import { Motion, startMotionEstimation } from './motion-estimation';
import { Mark, scrollRuns } from './scroll-runs';
import {
  finishRow,
  finishSliceData,
  skipRow,
  SliceData,
  sliceData,
  startSliceData,
  writeMacroblock,
} from './slice-data';
import { appendSliceData, HEADER_BYTES, writeSliceHeader } from './slice-header';
import { selectSlice, Slice, slice } from './slice-state';
import { convertMacroblocks, previousSource, selectSources, source } from './source';
import { startTextSearch, TextMatch } from './text-search';

/** I_PCM with its header and its share of a skip run. */
const MAX_MACROBLOCK_BYTES = 392;
/** A slice header, a macroblock at its longest before I_PCM replaces it, and CABAC's time to adapt. */
const SPARE_ROW_BYTES = 4096;
/** More than a macroblock with no levels takes. This much is kept for each one that is still to come. */
const LEAST_BITS = 24;
/** In a macroblock whose every level is coded, one step of QP saves a sixth of a bit for each. */
const BITS_PER_QP = 384 / 6;
/** A slice is deblocked if this share of its changed macroblocks moved by a fraction, as a camera's pictures do. */
const FRACTION_SHARE = 8;
const MIN_PRELOADED_MBS = 16;

function aligned(sizeBytes: usize): usize {
  return (sizeBytes + 15) & ~15;
}

// Each stage keeps its state in a structure of its own, which follows the slice's.
const WRITER = aligned(offsetof<Slice>());
const SLICE_DATA = WRITER + WRITER_BYTES;
const EXACT_SEARCH = SLICE_DATA + aligned(offsetof<SliceData>());
const MOTION = EXACT_SEARCH + aligned(offsetof<ExactSearch>());
const TEXT_MATCH = MOTION + aligned(offsetof<Motion>());
const WORKSPACE = TEXT_MATCH + aligned(offsetof<TextMatch>());
const CODER = WORKSPACE + WORKSPACE_BYTES;
const SLICE_BYTES = CODER + CODER_BYTES;

let slices: usize = 0;
let payloads: usize = 0;

function rowBytes(): usize {
  return MAX_MACROBLOCK_BYTES * widthInMbs + SPARE_ROW_BYTES;
}

export function layOutSlices(): void {
  slices = reserve(SLICE_BYTES * heightInMbs);
  payloads = reserve(rowBytes() * heightInMbs);
}

export function sliceAt(index: i32): Slice {
  return changetype<Slice>(slices + SLICE_BYTES * index);
}

function firstRowOf(index: i32): i32 {
  return (heightInMbs * index) / plan.sliceCount;
}

/**
 * Reads a run of macroblocks into the cache row by row. A macroblock's own 24 rows lie too far apart for the processor
 * to fetch ahead, and WebAssembly has no prefetch instruction.
 */
function preload(frame: usize, y: i32, fromMb: i32, toMb: i32): i32 {
  let bits = 0;
  for (let row = 0; row < 24; row++) {
    const start = frame + (row < 16 ? stride * (16 * y + row) : chromaPlane + stride * (8 * y + row - 16));
    for (let at = start + 16 * fromMb, end = start + 16 * toMb; at < end; at += 64) bits |= load<i32>(at);
  }
  return bits;
}

function isLikelyChanged(x: i32, y: i32): bool {
  return (
    macroblockAt(x, y).isStale || (slice.movedCount + slice.codedCount > 0 && macroblockAt(x, y - 1).isStale)
  );
}

function preloadRun(y: i32, from: i32, to: i32): void {
  // Rows above were read a moment ago. Those below are first needed when a vector points there.
  const isScrolling = slice.movedCount > slice.codedCount;
  const ahead = min(y + (isScrolling ? max((yOf(slice.scrolled) + 15) >> 4, 0) : 1), heightInMbs - 1);
  slice.preloaded = preload(previousSource, isScrolling ? ahead : y, from, to);
  // Where nothing has changed, only the sources are compared.
  while (from < to && !isLikelyChanged(from, y)) from++;
  while (from < to && !isLikelyChanged(to - 1, y)) to--;
  slice.preloaded |= preload(reference, ahead, from, to) | preload(current, y, from, to);
}

/** Whole runs are converted at once, so that the picture is read in order. */
function convertMarked(y: i32, vector: i32): void {
  const marks = marksOf(y);
  for (let x = 0; x < widthInMbs; x++) {
    const from = x;
    while (x < widthInMbs && load<u8>(marks + x)) x++;
    if (x > from) convertMacroblocks(y, from, x);
    const scrolledCount = vector && x > from ? scrollRuns(y, from, x, vector) : 0;
    if (x - from >= MIN_PRELOADED_MBS && 2 * scrolledCount <= x - from) preloadRun(y, from, x);
  }
}

function countMoved(vector: i32): void {
  slice.movedCount++;
  if (referenceIndexOf(vector)) return;
  if (!slice.scrolledLead) slice.scrolled = vector;
  slice.scrolledLead += vector == slice.scrolled ? 1 : -1;
}

/** From `maxBits` on, the slice has only the least bits for each macroblock. */
function encodeRow(y: i32, maxBits: i32): void {
  const row = rowAt(y);
  let grade = 0;
  let hasStale = false;
  const scrolled = slice.scrolledLead ? slice.scrolled : 0;
  if (row.hasMarks) convertMarked(y, scrolled);
  startSearchRow(sliceData.bits);
  for (let x = 0; x < widthInMbs; x++) {
    const mark = i32(load<u8>(marksOf(y) + x));
    const isMarked = mark != Mark.None;
    const bitsBefore = sliceData.bits;
    moveTo(x, y);
    if (!isMarked && macroblock.isStale) copyMacroblock(previousSource, source);
    const outcome =
      bitsBefore > maxBits
        ? codeWithoutBits(isMarked)
        : plan.isIdr
          ? codeForKeyframe(isMarked)
          : mark >= Mark.LumaScrolled
            ? codeScrolled(scrolled, mark == Mark.Scrolled)
            : codePredicted(isMarked);
    writeMacroblock();
    macroblock.isStale = outcome != Outcome.Unchanged;
    grade = max(grade, max(lumaGrade(), chromaGrade()));
    if (outcome == Outcome.Unchanged) continue;
    hasStale = true;
    if (outcome == Outcome.Moved) countMoved(macroblock.upperLeft);
    else slice.codedCount++;
    slice.fractionCount += i32(hasFraction(macroblock.upperLeft));
    if (outcome != Outcome.Refined) slice.changeBits += sliceData.bits - bitsBefore;
  }
  finishRow();
  if (row.hasMarks) memory.fill(marksOf(y), 0, widthInMbs);
  // A refinement that coded no level changed this frame's grades all the same.
  row.hasStale = hasStale || grade != row.grade;
  row.hasMarks = false;
  row.grade = u8(grade);
}

export function isBelowGrade(y: i32): bool {
  return i32(rowAt(y).grade) > plan.restingQp + GRADE_TOLERANCE;
}

function encodeRows(firstRow: i32, endRow: i32): void {
  const share = (plan.maxBits / heightInMbs) * (endRow - firstRow) - 8 * MAX_MACROBLOCK_BYTES;
  for (let y = firstRow; y < endRow; y++) {
    const bitsBefore = sliceData.bits;
    if (plan.isIdr || rowAt(y).hasMarks || rowAt(y).hasStale || isBelowGrade(y))
      encodeRow(y, share - LEAST_BITS * widthInMbs * (endRow - y));
    else skipRow(y);
    // Early rows say too little of the rest.
    if (sliceData.bits < share / 4 || y + 1 == endRow) continue;
    const excess = sliceData.bits - bitsBefore - (share - sliceData.bits) / (endRow - y - 1);
    if (excess > 0)
      slice.minQp = min(
        max(slice.minQp, plan.restingQp) + 1 + excess / (BITS_PER_QP * widthInMbs),
        QP_COUNT - 1,
      );
  }
}

/** The filter reaches three samples into a macroblock beside those that were coded. That is refined when it rests. */
function gradeFiltered(y: i32): void {
  for (let x = 0; x < widthInMbs; x++) {
    if (!macroblockAt(x, y).isFiltered) continue;
    moveTo(x, y);
    if (!macroblock.isStale) {
      const isSame = isLumaEqual(current + lumaOffset, reference + lumaOffset);
      if (isSame && areEightEqual(current + chromaOffset, reference + chromaOffset)) continue;
      noteChange(plan.timeMs);
    }
    setGrades(max(lumaGrade(), plan.movingQp), max(chromaGrade(), plan.movingQp));
    macroblock.isStale = rowAt(y).hasStale = true;
    rowAt(y).grade = u8(max(i32(rowAt(y).grade), plan.movingQp));
  }
}

export function encodeSlice(index: i32): void {
  const firstRow = firstRowOf(index);
  const endRow = firstRowOf(index + 1);
  const state = changetype<usize>(sliceAt(index));
  selectSlice(sliceAt(index));
  slice.start = payloads + rowBytes() * firstRow;
  slice.movedCount =
    slice.codedCount =
    slice.fractionCount =
    slice.lostCount =
    slice.scrolledLead =
    slice.footageScore =
    slice.changeBits =
    slice.minQp =
      0;
  if (slice.recalledIndex > plan.longTermCount) slice.recalledIndex = 0;
  selectFrames(plan.parity);
  selectSources(plan.parity);
  selectGrades(plan.parity);
  useWorkspace(state + WORKSPACE);
  startExactSearch(state + EXACT_SEARCH);
  startMotionEstimation(state + MOTION);
  startTextSearch(state + TEXT_MATCH);
  startSlice(firstRow);
  startWriting(state + WRITER, slice.start + HEADER_BYTES);
  startSliceData(state + SLICE_DATA, state + CODER, slice.start + HEADER_BYTES);
  encodeRows(firstRow, endRow);
  finishSliceData();
  slice.isDeblocked = FRACTION_SHARE * slice.fractionCount > slice.codedCount + slice.movedCount;
  if (slice.isDeblocked) {
    deblockRows(firstRow, endRow);
    for (let y = firstRow; y < endRow; y++) gradeFiltered(y);
  }
  slice.end = finishWriting();
}

/** On the owner's thread, once the references are marked: puts the header before the data. */
export function completeSlice(index: i32): Slice {
  const done = sliceAt(index);
  const state = changetype<usize>(done);
  startWriting(state + WRITER, done.start);
  writeSliceHeader(firstRowOf(index), done.isDeblocked);
  done.end = appendSliceData(changetype<SliceData>(state + SLICE_DATA), done.end);
  return done;
}
