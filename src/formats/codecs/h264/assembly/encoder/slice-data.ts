/* slice_data (7.3.4): the entropy coding of each macroblock, once it is analysed and reconstructed. */
import { current, stride } from '../frame';
import {
  chromaOffset,
  copyMacroblock,
  hasResidual,
  Kind,
  lumaOffset,
  macroblock,
  setKind,
  Shape,
} from '../macroblock';
import { skipVector } from '../motion-vector';
import {
  alignWithZeros,
  bitsSinceMark,
  rewindToMark,
  setMark,
  writeBits,
  writeLongUnsigned,
} from './bit-writer';
import { writeCavlcMacroblock } from './cavlc-macroblock';
import { plan } from './frame-plan';
import { source } from './source';

/** A macroblock that takes more than its samples do is sent as I_PCM. That also keeps the limit of A.3.1. */
const PCM_BITS = 384 * 8;

@unmanaged
export class SliceData {
  /** Of the macroblocks so far, less the few that pass between them. */
  bits: i32;
  skipRun: i32;
  /** QP_Y of the last macroblock that stated one. */
  qp: i32;
}

export let sliceData = changetype<SliceData>(0);

export function startSliceData(state: usize, sliceQp: i32): void {
  sliceData = changetype<SliceData>(state);
  sliceData.bits = sliceData.skipRun = 0;
  sliceData.qp = sliceQp;
}

export function skipMacroblocks(count: i32): void {
  sliceData.skipRun += count;
}

export function finishSliceData(): void {
  if (sliceData.skipRun) writeLongUnsigned(sliceData.skipRun);
}

function writePcmSamples(): void {
  alignWithZeros();
  for (let i = 0; i < 256; i++) writeBits(load<u8>(source + lumaOffset + stride * (i >> 4) + (i & 15)), 8);
  for (let i = 0; i < 128; i++)
    writeBits(load<u8>(source + chromaOffset + stride * ((i >> 3) & 7) + 2 * (i & 7) + (i >> 6)), 8);
}

/** Whether P_Skip means the same. */
function canSkip(): bool {
  const record = macroblock;
  return (
    record.kind == Kind.Inter &&
    !record.pattern &&
    record.shape == Shape.Whole &&
    record.upperLeft == skipVector()
  );
}

export function writeMacroblock(): void {
  if (canSkip()) return skipMacroblocks(1);
  if (!plan.isIdr) writeLongUnsigned(sliceData.skipRun);
  sliceData.skipRun = 0;
  setMark();
  writeCavlcMacroblock(i32(macroblock.qp) - sliceData.qp);
  if (bitsSinceMark() > PCM_BITS) {
    rewindToMark();
    setKind(Kind.Pcm, 0);
    copyMacroblock(source, current);
    writeCavlcMacroblock(0);
    writePcmSamples();
  } else if (hasResidual()) sliceData.qp = macroblock.qp;
  sliceData.bits += bitsSinceMark();
}
