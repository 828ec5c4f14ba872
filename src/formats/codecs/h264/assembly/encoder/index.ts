/* The encoder module's exports. `EncoderExports` in encoder-module.ts describes them. */
import { heapEnd } from '../../../simd/assembly/heap';
import { initCabac, layOutCabac } from '../cabac-tables';
import { current, heightInMbs, layOutFrames, selectFrames } from '../frame';
import { initIntra4x4, layOutIntra4x4 } from '../intra-4x4-prediction';
import { initMacroblocks, layOutMacroblocks } from '../macroblock';
import { quartersX } from '../motion-vector';
import { initScaling, layOutScaling } from '../scaling';
import { IDR_SLICE, NON_IDR_SLICE } from '../syntax';
import { indexNewText, layOutBlockIndex } from './block-index';
import { layOutPlan, plan } from './frame-plan';
import { layOutHistory, selectGrades } from './history';
import { initLongTerm, keepFrameBefore, layOutLongTerm, startLongTerm } from './long-term';
import { initPatternCodes, layOutPatternCodes } from './cavlc-macroblock';
import { writeNalUnit } from './nal-unit';
import { initQuantisation, layOutQuantisation } from './quantisation';
import { completeSlice, isBelowGrade, layOutSlices, sliceAt } from './slice';
import { initSource, layOutSource, picture, selectSources, source } from './source';

export { markChanged } from './history';
export { encodeSlice } from './slice';

/** nal_ref_idc, in its place in the header byte. Every picture is a reference. */
const IS_REFERENCE = 3 << 5;
/** A scroll has this many copied macroblocks for each coded one. */
const SCROLLED_SHARE = 6;

export function layOut(width: i32, height: i32): usize {
  layOutFrames(width, height);
  layOutScaling();
  layOutIntra4x4();
  layOutQuantisation();
  layOutPatternCodes();
  layOutCabac();
  layOutPlan();
  layOutMacroblocks();
  layOutHistory();
  layOutLongTerm();
  layOutBlockIndex();
  layOutSource(width, height);
  layOutSlices();
  return heapEnd();
}

export function clear(): void {
  memory.fill(__heap_base, 0, heapEnd() - __heap_base);
}

export function init(isBaseline: bool): void {
  plan.isBaseline = isBaseline;
  initCabac();
  initLongTerm();
  initScaling();
  initIntra4x4();
  initQuantisation();
  initPatternCodes();
  initMacroblocks();
  initSource();
}

export function planFrame(
  isIdr: bool,
  frameNum: i32,
  idrPicId: i32,
  sliceCount: i32,
  timeMs: i32,
  movingQp: i32,
  restingQp: i32,
  isCabac: bool,
  isFleeting: bool,
  maxBits: i32,
): void {
  plan.parity ^= 1;
  plan.isIdr = isIdr;
  plan.frameNum = frameNum;
  plan.idrPicId = idrPicId;
  plan.sliceCount = sliceCount;
  plan.timeMs = timeMs;
  plan.movingQp = movingQp;
  plan.restingQp = restingQp;
  plan.isCabac = isCabac;
  plan.isFleeting = isFleeting;
  plan.maxBits = maxBits;
  plan.longTermCount = startLongTerm(isIdr);
  for (let index = 0; index < sliceCount; index++) sliceAt(index).end = 0;
}

export function isEncoded(index: i32): bool {
  return sliceAt(index).end != 0;
}

/** That of the slice in which it has the greatest lead, or 0. */
function scrolledVector(): i32 {
  let best = sliceAt(0);
  for (let index = 1; index < plan.sliceCount; index++)
    if (sliceAt(index).scrolledLead > best.scrolledLead) best = sliceAt(index);
  return best.scrolledLead ? best.scrolled : 0;
}

export function markReferences(): bool {
  let lostCount = 0;
  let moved = 0;
  let coded = 0;
  for (let index = 0; index < plan.sliceCount; index++) {
    lostCount += sliceAt(index).lostCount;
    moved += sliceAt(index).movedCount;
    coded += sliceAt(index).codedCount;
  }
  selectFrames(plan.parity);
  selectSources(plan.parity);
  selectGrades(plan.parity);
  const scrolled = scrolledVector();
  // What was scaled scrolls by fractions, and then only its plain parts are copies.
  plan.isScrolling = scrolled != 0 && !quartersX(scrolled) && moved > SCROLLED_SHARE * coded;
  indexNewText(scrolled);
  plan.longTermIndex = plan.isIdr || plan.isBaseline ? -1 : keepFrameBefore(lostCount);
  return plan.longTermIndex >= 0;
}

export function writeSlice(index: i32, to: usize): usize {
  const slice = completeSlice(index);
  return writeNalUnit(IS_REFERENCE | (plan.isIdr ? IDR_SLICE : NON_IDR_SLICE), slice.start, slice.end, to);
}

export function movedCount(index: i32): i32 {
  return sliceAt(index).movedCount;
}

export function codedCount(index: i32): i32 {
  return sliceAt(index).codedCount;
}

export function changeBits(index: i32): i32 {
  return sliceAt(index).changeBits;
}

export function needsRefinement(): bool {
  for (let y = 0; y < heightInMbs; y++) if (isBelowGrade(y)) return true;
  return false;
}

export function pictureAddress(): usize {
  return picture;
}

export function reconstructionAddress(): usize {
  selectFrames(plan.parity);
  return current;
}

export function sourceAddress(): usize {
  selectSources(plan.parity);
  return source;
}
