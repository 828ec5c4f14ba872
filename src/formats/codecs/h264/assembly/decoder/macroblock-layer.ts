/* Parses and reconstructs macroblock_layer (7.3.5), for the types that the encoder writes. */
import {
  Category,
  levelCountOf,
  neighbourDifferences,
  noteDifference,
  PREDICTED_MODE,
  SUB_TYPE,
  VECTOR_X,
  VECTOR_Y,
} from '../cabac-contexts';
import { CHROMA_DC_CONTEXT } from '../cavlc-tables';
import { current, stride } from '../frame';
import { predictPartitions } from '../inter-prediction';
import { predictIntra4x4 } from '../intra-4x4-prediction';
import {
  canPredict,
  chromaModeOf,
  Direction,
  predictIntra16x16,
  predictIntraChroma,
} from '../intra-prediction';
import {
  CB_BLOCKS,
  chromaOffset,
  Kind,
  lumaOffset,
  macroblock,
  modeOf,
  partitionsOf,
  predictCount,
  predictMode,
  setCount,
  setKind,
  setMode,
  setVector,
  Shape,
} from '../macroblock';
import {
  isInRange,
  MAX_VECTOR_X,
  predictRecorded,
  referenceIndexOf,
  withReference,
  quarterVectorOf,
  quartersX,
  quartersY,
} from '../motion-vector';
import {
  reconstructChroma,
  reconstructInterLuma,
  reconstructIntra16x16,
  reconstructIntra4x4,
} from '../reconstruction';
import { QP_COUNT } from '../scaling';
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
import { CHROMA_DC_BLOCKS, clearBlock, LUMA_DC_BLOCK, predictionOf } from '../workspace';
import { readBin, restartDecoder } from './arithmetic-decoder';
import { check, readBits, readSigned, readUnsigned, skipAlignment } from './bit-reader';
import {
  readCabacBlock,
  readCabacChromaMode,
  readCabacDifference,
  readCabacOtherMode,
  readCabacPattern,
  readCabacQpDelta,
  readCabacReference,
  readCabacType,
} from './cabac';
import { readResidualBlock } from './cavlc';
import { header } from './slice-header';

/** QP_Y of the last macroblock, and its mb_qp_delta. */
let qp = 0;
let qpDelta = 0;

export function startMacroblocks(): void {
  qp = header.qp;
  qpDelta = 0;
}

/** The record of P_Skip. Its samples are the caller's to predict. */
export function recordSkipped(vector: i32): void {
  setKind(Kind.Inter, vector);
  macroblock.isStale = vector != 0;
  macroblock.isSkipped = true;
  macroblock.qp = u8(qp);
  qpDelta = 0;
}

/** Returns TotalCoeff. */
function readBlock(category: Category, block: i32): i32 {
  if (header.isCabac) return readCabacBlock(category, block);
  const nC =
    category == Category.ChromaDc ? CHROMA_DC_CONTEXT : predictCount(category == Category.LumaDc ? 0 : block);
  return readResidualBlock(block, levelCountOf(category), nC);
}

/** Reads mb_qp_delta and residual (7.3.5.3), and adds that of chroma to its prediction. */
function readResidual(pattern: i32, hasLumaDc: bool): void {
  macroblock.pattern = u8(pattern);
  if (!pattern && !hasLumaDc) qpDelta = 0;
  else qpDelta = header.isCabac ? readCabacQpDelta(qpDelta) : readSigned(QP_COUNT / 2);
  qp = (qp + qpDelta + QP_COUNT) % QP_COUNT;
  macroblock.qp = u8(qp);
  if (hasLumaDc) readBlock(Category.LumaDc, LUMA_DC_BLOCK);
  for (let block = 0; block < 16; block++) {
    if (pattern & (1 << (block >> 2)))
      setCount(block, readBlock(hasLumaDc ? Category.LumaAc : Category.Luma, block));
    else clearBlock(block);
  }
  if (pattern < CHROMA_DC_ONLY) return;
  for (let i = 0; i < 2; i++) readBlock(Category.ChromaDc, CHROMA_DC_BLOCKS + i);
  for (let block = CB_BLOCKS; block < CB_BLOCKS + 8; block++) {
    if (pattern >= CHROMA_AC) setCount(block, readBlock(Category.ChromaAc, block));
    else clearBlock(block);
  }
  reconstructChroma(qp);
}

function readPattern(isInter: bool): i32 {
  if (header.isCabac) return readCabacPattern();
  return load<u8>(CODED_BLOCK_PATTERNS + (isInter ? PATTERN_COUNT : 0) + readUnsigned(PATTERN_COUNT - 1));
}

function readChromaPrediction(): void {
  macroblock.chromaMode = u8(header.isCabac ? readCabacChromaMode() : readUnsigned(Direction.Dc));
  const direction = chromaModeOf(macroblock.chromaMode);
  check(canPredict(direction));
  predictIntraChroma(direction);
}

function decodeIntra4x4(): void {
  setKind(Kind.Intra4x4, 0);
  for (let block = 0; block < 16; block++) {
    let mode = predictMode(block);
    if (!(header.isCabac ? readBin(PREDICTED_MODE) : readBits(1))) {
      const remaining = header.isCabac ? readCabacOtherMode() : readBits(3);
      mode = remaining + i32(remaining >= mode);
    }
    setMode(block, mode);
  }
  readChromaPrediction();
  readResidual(readPattern(false), false);
  for (let block = 0; block < 16; block++) {
    check((predictIntra4x4(block) & (1 << modeOf(block))) != 0);
    reconstructIntra4x4(block, v128.load(predictionOf(modeOf(block))), qp);
  }
}

/** `variant` counts the rows of table 7-11 from I_16x16_0_0_0. */
function decodeIntra16x16(variant: i32): void {
  setKind(Kind.Intra16x16, 0);
  check(canPredict(variant & 3));
  predictIntra16x16(variant & 3);
  readChromaPrediction();
  readResidual((((variant >> 2) % 3) << 4) | (variant >= 12 ? ALL_LUMA : 0), true);
  reconstructIntra16x16(qp);
}

function decodePcm(): void {
  setKind(Kind.Pcm, 0);
  skipAlignment(false);
  for (let i = 0; i < 256; i++) store<u8>(current + lumaOffset + stride * (i >> 4) + (i & 15), readBits(8));
  for (let i = 0; i < 128; i++)
    store<u8>(current + chromaOffset + stride * ((i >> 3) & 7) + 2 * (i & 7) + (i >> 6), readBits(8));
  qpDelta = 0;
  if (header.isCabac) restartDecoder();
}

/** ref_idx_l0. */
function readReference(partition: i32): i32 {
  const count = header.longTermCount;
  const index = header.isCabac
    ? readCabacReference(partition)
    : count == 1
      ? readBits(1) ^ 1
      : readUnsigned(count);
  check(index <= count);
  return index;
}

function readVector(partition: i32): i32 {
  const predicted = predictRecorded(partition);
  const sums = neighbourDifferences(partition);
  const right = header.isCabac ? readCabacDifference(VECTOR_X, sums & 0xff) : readSigned(8 * MAX_VECTOR_X);
  const down = header.isCabac ? readCabacDifference(VECTOR_Y, sums >> 8) : readSigned(8 * MAX_VECTOR_X);
  noteDifference(partition, right, down);
  const x = quartersX(predicted) + right;
  const y = quartersY(predicted) + down;
  check(isInRange(x, y));
  return withReference(quarterVectorOf(x, y), referenceIndexOf(predicted));
}

function decodeInter(shape: Shape): void {
  setKind(Kind.Inter, 0);
  macroblock.shape = u8(shape);
  // sub_mb_type must be P_L0_8x8.
  if (shape == Shape.Quarters)
    for (let i = 0; i < 4; i++) check((header.isCabac ? readBin(SUB_TYPE) : readBits(1)) == 1);
  if (header.longTermCount)
    for (let rest = partitionsOf(shape); rest; rest &= rest - 1)
      setVector(ctz(rest), withReference(0, readReference(ctz(rest))));
  for (let rest = partitionsOf(shape); rest; rest &= rest - 1) setVector(ctz(rest), readVector(ctz(rest)));
  predictPartitions();
  const pattern = readPattern(true);
  readResidual(pattern, false);
  reconstructInterLuma(pattern, qp);
}

export function decodeMacroblock(): void {
  const firstIntraType = header.isIdr ? 0 : INTRA_TYPES_IN_P;
  const type = header.isCabac ? readCabacType(header.isIdr) : readUnsigned(firstIntraType + I_PCM);
  macroblock.isStale = true;
  if (type < firstIntraType) {
    check(type <= Shape.Quarters);
    decodeInter(type);
  } else if (type == firstIntraType + I_NXN) decodeIntra4x4();
  else if (type == firstIntraType + I_PCM) decodePcm();
  else decodeIntra16x16(type - firstIntraType - I_16X16);
}
