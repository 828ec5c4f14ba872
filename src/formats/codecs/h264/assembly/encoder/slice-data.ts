/* slice_data (7.3.4): the entropy coding of each macroblock, once it is analysed and reconstructed. */
import { skipContext } from '../cabac-contexts';
import { TERMINATE } from '../cabac-tables';
import { current, stride, widthInMbs } from '../frame';
import {
  chromaOffset,
  copyMacroblock,
  hasResidual,
  Kind,
  lumaOffset,
  macroblock,
  moveTo,
  setKind,
  Shape,
} from '../macroblock';
import { skipVector } from '../motion-vector';
import { QP_COUNT } from '../scaling';
import {
  codeListed,
  flushCoder,
  listBin,
  listedCount,
  restartCoder,
  restoreCoder,
  saveCoder,
  startCoder,
} from './arithmetic-coder';
import {
  alignWithZeros,
  bitPosition,
  bitsSinceMark,
  rewindToMark,
  setMark,
  writeBits,
  writeLongUnsigned,
} from './bit-writer';
import { listCabacMacroblock } from './cabac-macroblock';
import { writeCavlcMacroblock } from './cavlc-macroblock';
import { plan } from './frame-plan';
import { source } from './source';

/** A macroblock that takes more than its samples do is sent as I_PCM. That also keeps the limit of A.3.1. */
const PCM_BITS = 384 * 8;
/** Fewer bins than this never take that many bits, so the coder need not be saved. */
const FEW_BINS = 1024;

@unmanaged
export class SliceData {
  start: usize;
  /** So far. */
  bits: i32;
  /** The bits before the first that must start a byte, or -1 until it comes. The header will shift these. */
  unalignedBits: i32;
  skipRun: i32;
  /** QP_Y of the last macroblock, and its mb_qp_delta. */
  qp: i32;
  qpDelta: i32;
  isEmpty: bool;
}

export let sliceData = changetype<SliceData>(0);

/** The bit writer is at `start`. */
export function startSliceData(state: usize, coderState: usize, start: usize): void {
  sliceData = changetype<SliceData>(state);
  sliceData.start = start;
  sliceData.bits = sliceData.skipRun = sliceData.qpDelta = 0;
  sliceData.unalignedBits = plan.isCabac ? 0 : -1;
  sliceData.qp = plan.movingQp;
  sliceData.isEmpty = true;
  if (plan.isCabac) startCoder(coderState, plan.isIdr, plan.movingQp);
}

function align(): void {
  if (sliceData.unalignedBits < 0) sliceData.unalignedBits = bitPosition(sliceData.start);
  alignWithZeros();
}

/** With rbsp_slice_trailing_bits. */
export function finishSliceData(): void {
  if (plan.isCabac) flushCoder();
  else {
    if (sliceData.skipRun) writeLongUnsigned(sliceData.skipRun);
    writeBits(1, 1);
  }
  align();
}

/** end_of_slice_flag of the macroblock before, and mb_skip_flag. */
function listSkipFlag(isSkipped: bool): void {
  if (!sliceData.isEmpty) listBin(TERMINATE, false);
  sliceData.isEmpty = false;
  if (!plan.isIdr) listBin(skipContext(), isSkipped);
  macroblock.isSkipped = isSkipped;
}

function skipMacroblock(): void {
  macroblock.qp = u8(sliceData.qp);
  sliceData.qpDelta = 0;
  if (plan.isCabac) listSkipFlag(true);
  else sliceData.skipRun++;
}

/** For a row in which nothing changed in this frame or the one before. */
export function skipRow(y: i32): void {
  // P_Skip has no vector at the start of a row, nor to the right of a macroblock that has none.
  if (!plan.isCabac) {
    sliceData.skipRun += widthInMbs;
    return;
  }
  for (let x = 0; x < widthInMbs; x++) {
    moveTo(x, y);
    macroblock.vectorDifferences = 0;
    skipMacroblock();
  }
  codeListed();
}

function writePcm(): void {
  setKind(Kind.Pcm, 0);
  copyMacroblock(source, current);
  if (plan.isCabac) {
    listCabacMacroblock(0, 0);
    flushCoder();
    restartCoder();
  } else writeCavlcMacroblock(0);
  align();
  for (let i = 0; i < 256; i++) writeBits(load<u8>(source + lumaOffset + stride * (i >> 4) + (i & 15)), 8);
  for (let i = 0; i < 128; i++)
    writeBits(load<u8>(source + chromaOffset + stride * ((i >> 3) & 7) + 2 * (i & 7) + (i >> 6)), 8);
}

/** These two return false, with the macroblock not written, if it is too long. */
function writeWithCavlc(qpDelta: i32): bool {
  if (!plan.isIdr) writeLongUnsigned(sliceData.skipRun);
  sliceData.skipRun = 0;
  setMark();
  writeCavlcMacroblock(qpDelta);
  if (bitsSinceMark() <= PCM_BITS) return true;
  rewindToMark();
  return false;
}

function writeWithCabac(qpDelta: i32): bool {
  listSkipFlag(false);
  codeListed();
  listCabacMacroblock(qpDelta, sliceData.qpDelta);
  const mayBeLong = listedCount() >= FEW_BINS;
  if (mayBeLong) saveCoder();
  setMark();
  codeListed();
  if (!mayBeLong || bitsSinceMark() <= PCM_BITS) return true;
  rewindToMark();
  restoreCoder();
  return false;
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

/** It leaves in the record the QP that a decoder has for the macroblock. */
export function writeMacroblock(): void {
  if (canSkip()) return skipMacroblock();
  // mb_qp_delta wraps round (7.4.5).
  const qpDelta = ((i32(macroblock.qp) - sliceData.qp + QP_COUNT + QP_COUNT / 2) % QP_COUNT) - QP_COUNT / 2;
  const isWritten = plan.isCabac ? writeWithCabac(qpDelta) : writeWithCavlc(qpDelta);
  if (!isWritten) writePcm();
  const statesQp = isWritten && hasResidual();
  sliceData.qpDelta = statesQp ? qpDelta : 0;
  if (statesQp) sliceData.qp = macroblock.qp;
  else macroblock.qp = u8(sliceData.qp);
  sliceData.bits = bitPosition(sliceData.start);
}

export function finishRow(): void {
  if (plan.isCabac) codeListed();
}
