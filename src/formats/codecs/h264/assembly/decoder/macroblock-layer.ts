/* Parses and reconstructs macroblock_layer (7.3.5), for the types that the encoder writes. */
import { CHROMA_DC_CONTEXT } from '../cavlc-tables';
import { current, reference, stride } from '../frame';
import { predictInter } from '../inter-prediction';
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
  copyMacroblock,
  Kind,
  lumaOffset,
  macroblock,
  modeOf,
  predictCount,
  predictMode,
  setCount,
  setKind,
  setMode,
  setSecondVector,
  Shape,
} from '../macroblock';
import {
  isInRange,
  MAX_VECTOR_X,
  predictFirstVector,
  predictSecondVector,
  skipVector,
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
import { check, readBits, readSigned, readUnsigned, skipAlignment } from './bit-reader';
import { readResidualBlock } from './cavlc';

let qp = 0;

export function setSliceQp(value: i32): void {
  check(u32(value) < u32(QP_COUNT));
  qp = value;
}

/** Reads mb_qp_delta and residual (7.3.5.3), and adds that of chroma to its prediction. */
function readResidual(pattern: i32, hasLumaDc: bool): void {
  if (pattern || hasLumaDc) qp = (qp + readSigned(QP_COUNT / 2) + QP_COUNT) % QP_COUNT;
  if (hasLumaDc) readResidualBlock(LUMA_DC_BLOCK, 16, predictCount(0));
  for (let block = 0; block < 16; block++) {
    if (pattern & (1 << (block >> 2)))
      setCount(block, readResidualBlock(block, hasLumaDc ? 15 : 16, predictCount(block)));
    else clearBlock(block);
  }
  if (pattern < CHROMA_DC_ONLY) return;
  for (let i = 0; i < 2; i++) readResidualBlock(CHROMA_DC_BLOCKS + i, 4, CHROMA_DC_CONTEXT);
  for (let block = CB_BLOCKS; block < CB_BLOCKS + 8; block++) {
    if (pattern >= CHROMA_AC) setCount(block, readResidualBlock(block, 15, predictCount(block)));
    else clearBlock(block);
  }
  reconstructChroma(qp);
}

function readPattern(isInter: bool): i32 {
  return load<u8>(CODED_BLOCK_PATTERNS + (isInter ? PATTERN_COUNT : 0) + readUnsigned(PATTERN_COUNT - 1));
}

function readChromaPrediction(): void {
  const direction = chromaModeOf(readUnsigned(Direction.Dc));
  check(canPredict(direction));
  predictIntraChroma(direction);
}

function decodeIntra4x4(): void {
  setKind(Kind.Intra4x4, 0);
  for (let block = 0; block < 16; block++) {
    let mode = predictMode(block);
    if (!readBits(1)) {
      const remaining = readBits(3);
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
  skipAlignment();
  for (let i = 0; i < 256; i++) store<u8>(current + lumaOffset + stride * (i >> 4) + (i & 15), readBits(8));
  for (let i = 0; i < 128; i++)
    store<u8>(current + chromaOffset + stride * ((i >> 3) & 7) + 2 * (i & 7) + (i >> 6), readBits(8));
}

function readVectorDifference(): i32 {
  const quarters = readSigned(8 * MAX_VECTOR_X);
  check((quarters & 3) == 0);
  return quarters;
}

function readVector(predicted: i32): i32 {
  const x = quartersX(predicted) + readVectorDifference();
  const y = quartersY(predicted) + readVectorDifference();
  check(isInRange(x, y));
  return quarterVectorOf(x, y);
}

function decodeInter(shape: Shape): void {
  const first = readVector(predictFirstVector(shape, 0));
  const second = shape == Shape.Whole ? first : readVector(predictSecondVector(shape, first, 0));
  setKind(Kind.Inter, first);
  setSecondVector(shape, second);
  predictInter(shape, first, second);
  const pattern = readPattern(true);
  readResidual(pattern, false);
  reconstructInterLuma(pattern, qp);
}

export function decodeSkipped(): void {
  const vector = skipVector();
  setKind(Kind.Inter, vector);
  if (vector) predictInter(Shape.Whole, vector, vector);
  else if (macroblock.isStale) copyMacroblock(reference, current);
  macroblock.isStale = vector != 0;
}

export function decodeMacroblock(isIntraSlice: bool): void {
  const firstIntraType = isIntraSlice ? 0 : INTRA_TYPES_IN_P;
  const type = readUnsigned(firstIntraType + I_PCM);
  macroblock.isStale = true;
  if (type < firstIntraType) {
    check(type <= Shape.SideBySide);
    decodeInter(type);
  } else if (type == firstIntraType + I_NXN) decodeIntra4x4();
  else if (type == firstIntraType + I_PCM) decodePcm();
  else decodeIntra16x16(type - firstIntraType - I_16X16);
}
