/* macroblock_layer (7.3.5) in CAVLC, from the macroblock's record and its levels. */
import { reserve } from '../../../simd/assembly/heap';
import { CHROMA_DC_CONTEXT } from '../cavlc-tables';
import {
  CB_BLOCKS,
  Kind,
  macroblock,
  modeOf,
  partitionsOf,
  predictCount,
  predictMode,
  setCount,
  Shape,
  vectorAt,
} from '../macroblock';
import { predictRecorded, quartersX, quartersY, referenceIndexOf } from '../motion-vector';
import {
  ALL_LUMA,
  CHROMA_AC,
  CHROMA_DC_ONLY,
  CODED_BLOCK_PATTERNS,
  I_16X16,
  I_NXN,
  I_PCM,
  INTRA_TYPES_IN_P,
  PATTERN_COUNT,
} from '../syntax';
import { CHROMA_DC_BLOCKS, LUMA_DC_BLOCK } from '../workspace';
import { writeBits, writeSigned, writeUnsigned } from './bit-writer';
import { writeResidualBlock } from './cavlc';
import { plan } from './frame-plan';

/** The inverse of table 9-4. */
let patternCodes: usize = 0;

export function layOutPatternCodes(): void {
  patternCodes = reserve(2 * PATTERN_COUNT);
}

export function initPatternCodes(): void {
  for (let table = 0; table < 2 * PATTERN_COUNT; table += PATTERN_COUNT)
    for (let code = 0; code < PATTERN_COUNT; code++)
      store<u8>(patternCodes + table + load<u8>(CODED_BLOCK_PATTERNS + table + code), code);
}

function writeIntraType(type: i32): void {
  writeUnsigned(type + (plan.isIdr ? 0 : INTRA_TYPES_IN_P));
}

/** residual (7.3.5.3). */
function writeResidual(pattern: i32, hasLumaDc: bool): void {
  if (hasLumaDc) writeResidualBlock(LUMA_DC_BLOCK, 16, predictCount(0));
  for (let rest = pattern & ALL_LUMA; rest; rest &= rest - 1) {
    for (let block = 4 * ctz(rest), end = block + 4; block < end; block++)
      setCount(block, writeResidualBlock(block, hasLumaDc ? 15 : 16, predictCount(block)));
  }
  if (pattern >= CHROMA_DC_ONLY)
    for (let i = 0; i < 2; i++) writeResidualBlock(CHROMA_DC_BLOCKS + i, 4, CHROMA_DC_CONTEXT);
  if (pattern >= CHROMA_AC)
    for (let block = CB_BLOCKS; block < CB_BLOCKS + 8; block++)
      setCount(block, writeResidualBlock(block, 15, predictCount(block)));
}

function writeVector(partition: i32): void {
  const vector = vectorAt(macroblock, partition);
  const predicted = predictRecorded(partition);
  writeSigned(quartersX(vector) - quartersX(predicted));
  writeSigned(quartersY(vector) - quartersY(predicted));
}

/** ref_idx_l0, as te(v) (9.1). */
function writeReference(vector: i32): void {
  if (plan.longTermCount == 1) writeBits(referenceIndexOf(vector) ^ 1, 1);
  else if (plan.longTermCount) writeUnsigned(referenceIndexOf(vector));
}

function writeInterPrediction(): void {
  const shape = macroblock.shape;
  writeUnsigned(shape);
  // sub_mb_type is P_L0_8x8, four times.
  if (shape == Shape.Quarters) writeBits(15, 4);
  for (let rest = partitionsOf(shape); rest; rest &= rest - 1)
    writeReference(vectorAt(macroblock, ctz(rest)));
  for (let rest = partitionsOf(shape); rest; rest &= rest - 1) writeVector(ctz(rest));
}

function writeIntra4x4Modes(): void {
  for (let block = 0; block < 16; block++) {
    // prev_intra4x4_pred_mode_flag, and after a 0 rem_intra4x4_pred_mode.
    const mode = modeOf(block);
    const predicted = predictMode(block);
    writeBits(select(1, mode - i32(mode > predicted), mode == predicted), select(1, 4, mode == predicted));
  }
}

/** Of I_PCM it writes the type alone. */
export function writeCavlcMacroblock(qpDelta: i32): void {
  const kind = macroblock.kind;
  const pattern = i32(macroblock.pattern);
  if (kind == Kind.Pcm) return writeIntraType(I_PCM);
  if (kind == Kind.Inter) writeInterPrediction();
  else {
    if (kind == Kind.Intra4x4) {
      writeIntraType(I_NXN);
      writeIntra4x4Modes();
    } else
      writeIntraType(I_16X16 + macroblock.lumaDirection + 4 * (pattern >> 4) + (pattern & ALL_LUMA ? 12 : 0));
    writeUnsigned(macroblock.chromaMode);
  }
  if (kind != Kind.Intra16x16)
    writeUnsigned(load<u8>(patternCodes + (kind == Kind.Inter ? PATTERN_COUNT : 0) + pattern));
  if (!pattern && kind != Kind.Intra16x16) return;
  writeSigned(qpDelta);
  writeResidual(pattern, kind == Kind.Intra16x16);
}
