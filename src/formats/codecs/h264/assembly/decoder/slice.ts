/* Decodes slice_data (7.3.4), and marks the references after a picture's last slice. */
import { skipContext } from '../cabac-contexts';
import { deblockRows } from '../deblocking';
import { heightInMbs, keepReference, widthInMbs } from '../frame';
import { fitsRun, predictInter, predictRun } from '../inter-prediction';
import { macroblock, macroblockAt, mbX, mbY, moveTo, startSlice } from '../macroblock';
import { skipVector } from '../motion-vector';
import { readBin, readTerminate, startDecoder } from './arithmetic-decoder';
import { check, hasMoreData, readUnsigned, skipAlignment, startReading } from './bit-reader';
import { decodeMacroblock, recordSkipped, startMacroblocks } from './macroblock-layer';
import { header, readSliceHeader } from './slice-header';

/** How many long-term frames there are. */
let keptCount = 0;

/** Skipped macroblocks with one vector, whose samples are still to be predicted. */
let runX = 0;
let runY = 0;
let runCount = 0;
let runVector = 0;

function finishRun(): void {
  if (runCount) predictRun(runX, runY, runCount, runVector);
  runCount = 0;
}

function decodeSkipped(): void {
  const vector = skipVector();
  if (vector && !fitsRun(vector)) predictInter(vector);
  else if (vector || macroblock.isStale) {
    if (vector != runVector || mbX != runX + runCount || mbY != runY) finishRun();
    if (!runCount++) {
      runX = mbX;
      runY = mbY;
      runVector = vector;
    }
  }
  recordSkipped(vector);
}

function decodeCoded(): void {
  finishRun();
  decodeMacroblock();
}

function moveToMacroblock(mb: i32): void {
  if (mbX + 1 < widthInMbs && mb == widthInMbs * mbY + mbX + 1) return moveTo(mbX + 1, mbY);
  check(mb < widthInMbs * heightInMbs);
  moveTo(mb % widthInMbs, mb / widthInMbs);
}

/** These two return the macroblock after the slice's last. */
function decodeCavlcData(mb: i32): i32 {
  do {
    const skipRun = header.isIdr ? 0 : readUnsigned(widthInMbs * heightInMbs - mb);
    for (const end = mb + skipRun; mb < end; mb++) {
      moveToMacroblock(mb);
      decodeSkipped();
    }
    if (skipRun && !hasMoreData()) break;
    moveToMacroblock(mb++);
    decodeCoded();
  } while (hasMoreData());
  return mb;
}

function decodeCabacData(mb: i32): i32 {
  skipAlignment(true);
  startDecoder(header.isIdr, header.qp);
  do {
    moveToMacroblock(mb++);
    if (!header.isIdr && readBin(skipContext())) decodeSkipped();
    else decodeCoded();
  } while (!readTerminate());
  return mb;
}

function deblock(firstRow: i32, endRow: i32): void {
  deblockRows(firstRow, endRow);
  for (let y = firstRow; y < endRow; y++)
    for (let x = 0; x < widthInMbs; x++) if (macroblockAt(x, y).isFiltered) macroblockAt(x, y).isStale = true;
}

/** Decodes an RBSP that must start at macroblock `firstMb`. Returns the macroblock after its last. */
export function decodeSlice(address: usize, sizeBytes: i32, firstMb: i32, isIdr: bool): i32 {
  if (isIdr) keptCount = 0;
  startReading(address, sizeBytes);
  readSliceHeader(firstMb, isIdr, keptCount);
  startSlice(firstMb / widthInMbs);
  startMacroblocks();
  runCount = 0;
  const end = header.isCabac ? decodeCabacData(firstMb) : decodeCavlcData(firstMb);
  finishRun();
  if (header.isDeblocked) deblock(firstMb / widthInMbs, end / widthInMbs);
  if (end == widthInMbs * heightInMbs && header.longTermIndex >= 0) {
    keepReference(header.longTermIndex);
    keptCount = max(keptCount, header.longTermIndex + 1);
  }
  return end;
}
