/* Which context a bin of CABAC has (table 9-34, 9.3.3.1). */
import {
  above,
  isAvailable,
  Kind,
  left,
  Macroblock,
  macroblock,
  neighbourCounts,
  NO_COUNT,
  quadrantsOf,
  vectorAt,
} from './macroblock';
import { referenceIndexOf } from './motion-vector';
import { CHROMA_AC, CHROMA_DC_ONLY } from './syntax';
import { LUMA_DC_BLOCK } from './workspace';

// ctxIdxOffset.
export const SKIP = 11;
export const INTER_TYPE = 14;
export const SUB_TYPE = 21;
export const VECTOR_X = 40;
export const VECTOR_Y = 47;
export const QP_DELTA = 60;
export const CHROMA_MODE = 64;
export const PREDICTED_MODE = 68;
export const OTHER_MODE = 69;

/** uCoff: from here on, a value goes on as an Exp-Golomb code. */
export const VECTOR_PREFIX = 9;
export const LEVEL_PREFIX = 14;

/** ctxBlockCat (table 9-42). */
export const enum Category {
  LumaDc,
  LumaAc,
  Luma,
  ChromaDc,
  ChromaAc,
}

const SIGNIFICANCE_OFFSETS = memory.data<u8>([0, 15, 29, 44, 47]);
/** From the context of significant_coeff_flag to that of last_significant_coeff_flag. */
export const TO_LAST = 61;

export function skipContext(): i32 {
  return SKIP + i32(isAvailable(left) && !left.isSkipped) + i32(isAvailable(above) && !above.isSkipped);
}

function isWholeIntra(neighbour: Macroblock): i32 {
  return i32(isAvailable(neighbour) && neighbour.kind != Kind.Intra4x4);
}

/** The first bin of an intra mb_type. */
export function intraTypeContext(isIntraSlice: bool): i32 {
  return isIntraSlice ? 3 + isWholeIntra(left) + isWholeIntra(above) : 17;
}

/** The bins of Intra 16x16's mb_type: 0 for the luma pattern, 1 and 2 for chroma's, 3 and 4 for the direction. */
export function intra16x16Context(isIntraSlice: bool, bin: i32): i32 {
  return isIntraSlice ? 6 + bin : 18 + ((bin + 1) >> 1);
}

export function chromaModeContext(): i32 {
  return CHROMA_MODE + i32(left.chromaMode != 0) + i32(above.chromaMode != 0);
}

/** `bin` counts from 0. The record has the reference of each partition before this one. */
export function referenceContext(bin: i32, partition: i32): i32 {
  if (bin) return 57 + min(bin, 2);
  const a = vectorAt(partition & 1 ? macroblock : left, partition ^ 1);
  const b = vectorAt(partition & 2 ? macroblock : above, partition ^ 2);
  return 54 + i32(referenceIndexOf(a) != 0) + 2 * i32(referenceIndexOf(b) != 0);
}

function differenceAddress(record: Macroblock, quadrant: i32): usize {
  return changetype<usize>(record) + offsetof<Macroblock>('vectorDifferences') + 2 * quadrant;
}

/** The sums of the neighbours' absolute mvd_l0, as y << 8 | x. */
export function neighbourDifferences(partition: i32): i32 {
  const a = differenceAddress(partition & 1 ? macroblock : left, partition ^ 1);
  const b = differenceAddress(partition & 2 ? macroblock : above, partition ^ 2);
  return i32(load<u16>(a)) + i32(load<u16>(b));
}

export function noteDifference(partition: i32, x: i32, y: i32): void {
  for (let rest = quadrantsOf(macroblock.shape, partition); rest; rest &= rest - 1)
    store<u16>(differenceAddress(macroblock, ctz(rest)), min(abs(x), 33) | (min(abs(y), 33) << 8));
}

/** ctxIdxInc of a component of mvd_l0. */
export function differenceIncrement(bin: i32, neighbourSum: i32): i32 {
  return bin ? min(bin + 2, 6) : i32(neighbourSum > 2) + i32(neighbourSum > 32);
}

/** `pattern` need hold only the bits of the 8x8 blocks before this one. */
export function lumaPatternContext(block: i32, pattern: i32): i32 {
  const a = (block & 1 ? pattern : i32(left.pattern)) >> (block ^ 1);
  const b = (block & 2 ? pattern : i32(above.pattern)) >> (block ^ 2);
  return 73 + (~a & 1) + 2 * (~b & 1);
}

export function chromaPatternContext(bin: i32): i32 {
  const least = bin ? CHROMA_AC : CHROMA_DC_ONLY;
  return 77 + 4 * bin + i32(i32(left.pattern) >= least) + 2 * i32(i32(above.pattern) >= least);
}

/** `bin` counts from 0. */
export function qpDeltaContext(bin: i32, lastDelta: i32): i32 {
  return QP_DELTA + (bin ? min(bin + 1, 3) : i32(lastDelta != 0));
}

/** coded_block_flag. A neighbour that is not available counts as coded for an intra macroblock. */
export function codedBlockContext(category: Category, block: i32): i32 {
  const isIntra = macroblock.kind != Kind.Inter;
  const offset = 85 + 4 * category;
  if (block >= LUMA_DC_BLOCK) {
    const a = isAvailable(left) ? (left.codedDc >> u8(block - LUMA_DC_BLOCK)) & 1 : i32(isIntra);
    const b = isAvailable(above) ? (above.codedDc >> u8(block - LUMA_DC_BLOCK)) & 1 : i32(isIntra);
    return offset + a + 2 * b;
  }
  const counts = neighbourCounts(block) & (isIntra ? -1 : (NO_COUNT - 1) * 0x101);
  return offset + i32((counts & 0xff) != 0) + 2 * i32(counts > 0xff);
}

/** significant_coeff_flag of a block's first level. The others follow it. */
export function significanceContext(category: Category): i32 {
  return 105 + load<u8>(SIGNIFICANCE_OFFSETS + category);
}

/** The first of coeff_abs_level_minus1's contexts. */
export function levelContext(category: Category): i32 {
  return 227 + 10 * category - i32(category == Category.ChromaAc);
}

/** ctxIdxInc of a level's first bin, after so many levels of 1 and so many larger ones. */
export function firstLevelIncrement(ones: i32, larger: i32): i32 {
  return select(0, min(4, 1 + ones), larger);
}

/** Chroma DC has one context fewer, but too few levels to reach it. */
export function laterLevelIncrement(larger: i32): i32 {
  return 5 + min(4, larger);
}

/** Where a block's levels start, in scan order, and how many it has. */
export function firstPositionOf(category: Category): i32 {
  return i32(category == Category.LumaAc || category == Category.ChromaAc);
}

export function levelCountOf(category: Category): i32 {
  return category == Category.ChromaDc ? 4 : 16 - firstPositionOf(category);
}
