/* The decoder module's exports. `DecoderExports` in decoder.ts describes them. */
import { heapEnd, reserve } from '../../../simd/assembly/heap';
import { initCabac, layOutCabac } from '../cabac-tables';
import { current, layOutFrames, selectFrames } from '../frame';
import { initIntra4x4, layOutIntra4x4 } from '../intra-4x4-prediction';
import { initMacroblocks, layOutMacroblocks } from '../macroblock';
import { initScaling, layOutScaling } from '../scaling';
import { useWorkspace, WORKSPACE_BYTES } from '../workspace';
import { layOutArithmeticDecoder } from './arithmetic-decoder';
import { initCavlc, layOutCavlc } from './cavlc';
import { layOutChanges } from './changes';
import { layOutSliceHeader } from './slice-header';

export { changesAddress, noteChanges, writeRect } from './changes';
export { decodeSlice } from './slice';

let parity = 0;

export function layOut(width: i32, height: i32): usize {
  layOutFrames(width, height);
  layOutScaling();
  layOutIntra4x4();
  layOutCavlc();
  layOutCabac();
  layOutArithmeticDecoder();
  layOutSliceHeader();
  layOutMacroblocks();
  layOutChanges();
  useWorkspace(reserve(WORKSPACE_BYTES));
  return heapEnd();
}

export function init(): void {
  initScaling();
  initIntra4x4();
  initCavlc();
  initCabac();
  initMacroblocks();
}

export function startFrame(): void {
  parity ^= 1;
  selectFrames(parity);
}

export function frameAddress(): usize {
  return current;
}
