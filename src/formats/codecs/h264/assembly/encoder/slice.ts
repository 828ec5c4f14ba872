/* Encodes one slice, a range of macroblock rows. It writes to nothing that another slice reads in the same frame. */
import { reserve } from '../../../simd/assembly/heap';
import { heightInMbs, selectFrames, widthInMbs } from '../frame';
import { copyMacroblock, macroblock, moveTo, startSlice } from '../macroblock';
import { FRAME_NUM_BITS, I_SLICE, INITIAL_QP, NO_DEBLOCKING, P_SLICE } from '../syntax';
import { useWorkspace, WORKSPACE_BYTES } from '../workspace';
import {
  finishWriting,
  startWriting,
  writeBits,
  WRITER_BYTES,
  writeLongUnsigned,
  writeSigned,
  writeUnsigned,
} from './bit-writer';
import { ExactSearch, startSearchRow, startExactSearch } from './exact-search';
import { plan } from './frame-plan';
import { chromaGrade, lumaGrade, marksOf, rowAt, selectGrades } from './history';
import {
  finishSliceData,
  skipMacroblocks,
  SliceData,
  sliceData,
  startSliceData,
  writeMacroblock,
} from './slice-data';
import { Motion, startMotionEstimation } from './motion-estimation';
import { codeForKeyframe, codePredicted, GRADE_TOLERANCE, Outcome } from './mode-decision';
import { convertMacroblocks, previousSource, selectSources, source } from './source';

/** I_PCM with its header and its share of a skip run. */
const MAX_MACROBLOCK_BYTES = 392;
/** A slice header, and a macroblock at its longest before I_PCM replaces it. */
const SPARE_ROW_BYTES = 2048;

@unmanaged
export class Slice {
  /** Where the RBSP starts and ends. */
  start: usize;
  end: usize;
  /** Macroblocks that were copied, and those that were coded. */
  movedCount: i32;
  codedCount: i32;
  /** Spent on what changed, and not on refinement. */
  changeBits: i32;
}

function aligned(sizeBytes: usize): usize {
  return (sizeBytes + 15) & ~15;
}

// Each stage keeps its state in a structure of its own, which follows the slice's.
const WRITER = aligned(offsetof<Slice>());
const SLICE_DATA = WRITER + WRITER_BYTES;
const EXACT_SEARCH = SLICE_DATA + aligned(offsetof<SliceData>());
const MOTION = EXACT_SEARCH + aligned(offsetof<ExactSearch>());
const WORKSPACE = MOTION + aligned(offsetof<Motion>());
const SLICE_BYTES = WORKSPACE + WORKSPACE_BYTES;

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

/** 7.3.3. */
function writeSliceHeader(firstRow: i32): void {
  writeLongUnsigned(widthInMbs * firstRow);
  writeUnsigned(plan.isIdr ? I_SLICE : P_SLICE);
  writeUnsigned(0); // pic_parameter_set_id
  writeBits(plan.frameNum, FRAME_NUM_BITS);
  if (plan.isIdr) writeUnsigned(plan.idrPicId);
  // No flag is set, whether for the reference list or for the marking of reference pictures.
  writeBits(0, plan.isIdr ? 2 : 3);
  writeSigned(plan.movingQp - INITIAL_QP);
  writeUnsigned(NO_DEBLOCKING);
}

/** Whole runs are converted at once, so that the picture is read in order. */
function convertMarked(y: i32): void {
  const marks = marksOf(y);
  for (let x = 0; x < widthInMbs; x++) {
    const from = x;
    while (x < widthInMbs && load<u8>(marks + x)) x++;
    if (x > from) convertMacroblocks(y, from, x);
  }
}

function encodeRow(y: i32, slice: Slice): void {
  const row = rowAt(y);
  let grade = 0;
  let hasStale = false;
  if (row.hasMarks) convertMarked(y);
  startSearchRow(sliceData.bits);
  for (let x = 0; x < widthInMbs; x++) {
    const isMarked = load<bool>(marksOf(y) + x);
    const bitsBefore = sliceData.bits;
    moveTo(x, y);
    if (!isMarked && macroblock.isStale) copyMacroblock(previousSource, source);
    const outcome = plan.isIdr ? codeForKeyframe(isMarked) : codePredicted(isMarked);
    writeMacroblock();
    macroblock.isStale = outcome != Outcome.Unchanged;
    if (outcome != Outcome.Unchanged) hasStale = true;
    if (outcome == Outcome.Moved) slice.movedCount++;
    else if (outcome != Outcome.Unchanged) slice.codedCount++;
    if (outcome != Outcome.Refined) slice.changeBits += sliceData.bits - bitsBefore;
    grade = max(grade, max(lumaGrade(), chromaGrade()));
  }
  if (row.hasMarks) memory.fill(marksOf(y), 0, widthInMbs);
  // A refinement that coded no level changed this frame's grades all the same.
  row.hasStale = hasStale || grade != row.grade;
  row.hasMarks = false;
  row.grade = u8(grade);
}

export function isBelowGrade(y: i32): bool {
  return i32(rowAt(y).grade) > plan.restingQp + GRADE_TOLERANCE;
}

export function encodeSlice(index: i32): void {
  const slice = sliceAt(index);
  const firstRow = (heightInMbs * index) / plan.sliceCount;
  const endRow = (heightInMbs * (index + 1)) / plan.sliceCount;
  slice.start = payloads + rowBytes() * firstRow;
  slice.movedCount = slice.codedCount = slice.changeBits = 0;
  selectFrames(plan.parity);
  selectSources(plan.parity);
  selectGrades(plan.parity);
  const state = changetype<usize>(slice);
  useWorkspace(state + WORKSPACE);
  startExactSearch(state + EXACT_SEARCH);
  startMotionEstimation(state + MOTION);
  startSlice(firstRow);
  startWriting(state + WRITER, slice.start);
  writeSliceHeader(firstRow);
  startSliceData(state + SLICE_DATA, plan.movingQp);
  for (let y = firstRow; y < endRow; y++) {
    if (plan.isIdr || rowAt(y).hasMarks || rowAt(y).hasStale || isBelowGrade(y)) encodeRow(y, slice);
    // P_Skip has no vector at the start of a row, nor to the right of a macroblock that has none.
    else skipMacroblocks(widthInMbs);
  }
  finishSliceData();
  slice.end = finishWriting();
}
