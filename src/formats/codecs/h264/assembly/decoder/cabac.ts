/* The syntax elements of a macroblock, from the bins of CABAC (9.3.2). */
import {
  Category,
  CHROMA_MODE,
  chromaModeContext,
  chromaPatternContext,
  codedBlockContext,
  differenceIncrement,
  firstLevelIncrement,
  firstPositionOf,
  INTER_TYPE,
  intra16x16Context,
  intraTypeContext,
  laterLevelIncrement,
  LEVEL_PREFIX,
  levelContext,
  levelCountOf,
  lumaPatternContext,
  OTHER_MODE,
  qpDeltaContext,
  referenceContext,
  significanceContext,
  TO_LAST,
  VECTOR_PREFIX,
} from '../cabac-contexts';
import { macroblock, Shape } from '../macroblock';
import { QP_COUNT } from '../scaling';
import { CHROMA_DC_ONLY, I_16X16, I_NXN, I_PCM, INTRA_TYPES_IN_P, LONG_TERM_FRAMES } from '../syntax';
import { clearBlock, levelAt, levelsOf, LUMA_DC_BLOCK, setSignificance } from '../workspace';
import { readBin, readBypass, readTerminate } from './arithmetic-decoder';
import { check } from './bit-reader';

/** No vector or level of ours has a longer Exp-Golomb code. */
const MAX_ORDER = 15;

function readExpGolomb(order: i32): i32 {
  let value = 0;
  for (; readBypass(); order++) {
    check(order < MAX_ORDER);
    value += 1 << order;
  }
  while (order--) value += readBypass() << order;
  return value;
}

function readIntraType(isIntraSlice: bool): i32 {
  if (!readBin(intraTypeContext(isIntraSlice))) return I_NXN;
  if (readTerminate()) return I_PCM;
  let type = I_16X16 + 12 * readBin(intra16x16Context(isIntraSlice, 0));
  if (readBin(intra16x16Context(isIntraSlice, 1)))
    type += 4 + 4 * readBin(intra16x16Context(isIntraSlice, 2));
  type += 2 * readBin(intra16x16Context(isIntraSlice, 3));
  return type + readBin(intra16x16Context(isIntraSlice, 4));
}

export function readCabacType(isIntraSlice: bool): i32 {
  if (isIntraSlice) return readIntraType(true);
  if (readBin(INTER_TYPE)) return INTRA_TYPES_IN_P + readIntraType(false);
  if (readBin(INTER_TYPE + 1)) return readBin(INTER_TYPE + 3) ? Shape.Stacked : Shape.SideBySide;
  return readBin(INTER_TYPE + 2) ? Shape.Quarters : Shape.Whole;
}

/** rem_intra4x4_pred_mode. */
export function readCabacOtherMode(): i32 {
  let mode = 0;
  for (let bit = 0; bit < 3; bit++) mode |= readBin(OTHER_MODE) << bit;
  return mode;
}

export function readCabacChromaMode(): i32 {
  let mode = 0;
  while (readBin(mode ? CHROMA_MODE + 3 : chromaModeContext())) check(++mode < 3);
  return mode;
}

export function readCabacReference(partition: i32): i32 {
  let index = 0;
  while (readBin(referenceContext(index, partition))) check(++index <= LONG_TERM_FRAMES);
  return index;
}

export function readCabacDifference(contexts: i32, neighbourSum: i32): i32 {
  let magnitude = 0;
  while (magnitude < VECTOR_PREFIX && readBin(contexts + differenceIncrement(magnitude, neighbourSum)))
    magnitude++;
  if (magnitude == VECTOR_PREFIX) magnitude += readExpGolomb(3);
  return magnitude && readBypass() ? -magnitude : magnitude;
}

export function readCabacPattern(): i32 {
  let pattern = 0;
  for (let block = 0; block < 4; block++) pattern |= readBin(lumaPatternContext(block, pattern)) << block;
  return readBin(chromaPatternContext(0))
    ? pattern | (CHROMA_DC_ONLY << readBin(chromaPatternContext(1)))
    : pattern;
}

export function readCabacQpDelta(lastDelta: i32): i32 {
  let code = 0;
  while (readBin(qpDeltaContext(code, lastDelta))) check(++code <= QP_COUNT);
  return code & 1 ? (code + 1) >> 1 : -(code >> 1);
}

/** A bit for each level that is coded, from the block's first. */
function readSignificance(category: Category): i32 {
  const contexts = significanceContext(category);
  const last = levelCountOf(category) - 1;
  let significance = 0;
  for (let i = 0; i < last; i++) {
    if (!readBin(contexts + i)) continue;
    significance |= 1 << i;
    if (readBin(contexts + i + TO_LAST)) return significance;
  }
  return significance | (1 << last);
}

/** residual_block_cabac (7.3.5.3.3). Returns how many levels are coded. */
export function readCabacBlock(category: Category, block: i32): i32 {
  clearBlock(block);
  if (!readBin(codedBlockContext(category, block))) return 0;
  if (block >= LUMA_DC_BLOCK) macroblock.codedDc |= u8(i32(1) << (block - LUMA_DC_BLOCK));
  const significance = readSignificance(category) << firstPositionOf(category);
  const contexts = levelContext(category);
  for (let rest = significance, ones = 0, larger = 0; rest;) {
    const position = 31 - clz(rest);
    rest ^= 1 << position;
    let beyondOne = readBin(contexts + firstLevelIncrement(ones, larger));
    if (beyondOne) {
      const later = contexts + laterLevelIncrement(larger++);
      while (beyondOne < LEVEL_PREFIX && readBin(later)) beyondOne++;
      if (beyondOne == LEVEL_PREFIX) beyondOne += readExpGolomb(0);
    } else ones++;
    store<i16>(levelAt(levelsOf(block), position), readBypass() ? ~beyondOne : beyondOne + 1);
  }
  setSignificance(block, significance);
  return popcnt(significance);
}
