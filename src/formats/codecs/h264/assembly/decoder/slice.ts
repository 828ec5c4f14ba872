/* Decodes slice_data (7.3.4), and marks the references after a picture's last slice. */
import { skipContext } from '../cabac-contexts';
import { deblockRows } from '../deblocking';
import { heightInMbs, keepReference, widthInMbs } from '../frame';
import { macroblockAt, moveTo, startSlice } from '../macroblock';
import { readBin, readTerminate, startDecoder } from './arithmetic-decoder';
import { check, hasMoreData, readUnsigned, skipAlignment, startReading } from './bit-reader';
import { decodeMacroblock, decodeSkipped, startMacroblocks } from './macroblock-layer';
import { header, readSliceHeader } from './slice-header';

/** How many long-term frames there are. */
let keptCount = 0;

function moveToMacroblock(mb: i32): void {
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
    decodeMacroblock();
  } while (hasMoreData());
  return mb;
}

function decodeCabacData(mb: i32): i32 {
  skipAlignment(true);
  startDecoder(header.isIdr, header.qp);
  do {
    moveToMacroblock(mb++);
    if (!header.isIdr && readBin(skipContext())) decodeSkipped();
    else decodeMacroblock();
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
  const end = header.isCabac ? decodeCabacData(firstMb) : decodeCavlcData(firstMb);
  if (header.isDeblocked) deblock(firstMb / widthInMbs, end / widthInMbs);
  if (end == widthInMbs * heightInMbs && header.longTermIndex >= 0) {
    keepReference(header.longTermIndex);
    keptCount = max(keptCount, header.longTermIndex + 1);
  }
  return end;
}
