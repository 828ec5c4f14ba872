/* macroblock_layer (7.3.5) as the bins of CABAC (9.3.2), from the macroblock's record and its levels. */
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
  neighbourDifferences,
  noteDifference,
  OTHER_MODE,
  PREDICTED_MODE,
  qpDeltaContext,
  referenceContext,
  significanceContext,
  SUB_TYPE,
  TO_LAST,
  VECTOR_PREFIX,
  VECTOR_X,
  VECTOR_Y,
} from '../cabac-contexts';
import { TERMINATE } from '../cabac-tables';
import {
  CB_BLOCKS,
  hasResidual,
  Kind,
  macroblock,
  modeOf,
  partitionsOf,
  predictMode,
  setCount,
  Shape,
  vectorAt,
} from '../macroblock';
import { predictRecorded, quartersX, quartersY, referenceIndexOf } from '../motion-vector';
import { ALL_LUMA, CHROMA_AC, CHROMA_DC_ONLY } from '../syntax';
import { CHROMA_DC_BLOCKS, levelAt, levelsOf, LUMA_DC_BLOCK, significanceOf } from '../workspace';
import { BYPASS, listAt, listBin, listEnd, setListEnd } from './arithmetic-coder';
import { signedCodeNum } from './bit-writer';
import { plan } from './frame-plan';

/** The suffix of UEGk (9.3.2.3). */
function listExpGolomb(at: usize, value: i32, order: i32): usize {
  for (; value >= 1 << order; order++) {
    at = listAt(at, BYPASS, 1);
    value -= 1 << order;
  }
  at = listAt(at, BYPASS, 0);
  while (order--) at = listAt(at, BYPASS, (value >> order) & 1);
  return at;
}

/** `significance` has a bit for each level, from the block's first. */
function listSignificance(at: usize, category: Category, significance: i32): usize {
  const count = levelCountOf(category) - 1;
  let context = significanceContext(category);
  for (const end = context + min(32 - clz(significance), count); context < end; context++) {
    const isCoded = significance & 1;
    significance >>= 1;
    // The second bin stands only after a level that is coded.
    listAt(listAt(at, context, isCoded), context + TO_LAST, i32(significance == 0));
    at += 2 + 2 * isCoded;
  }
  return at;
}

function listLevels(at: usize, category: Category, levels: usize, significance: i32): usize {
  const contexts = levelContext(category);
  for (let ones = 0, larger = 0; significance;) {
    const position = 31 - clz(significance);
    significance ^= 1 << position;
    const level = i32(load<i16>(levelAt(levels, position)));
    const beyondOne = abs(level) - 1;
    const isLarger = i32(beyondOne > 0);
    at = listAt(at, contexts + firstLevelIncrement(ones, larger), isLarger);
    // The longest prefix is listed every time, and as much of it stands as the level needs.
    const later = contexts + laterLevelIncrement(larger);
    const prefix = i16x8.splat(i16((later << 1) | 1));
    v128.store(at, prefix);
    v128.store(at, prefix, 16);
    if (beyondOne < LEVEL_PREFIX) {
      listAt(at + 2 * (beyondOne - isLarger), later, 0);
      at += 2 * beyondOne;
    } else at = listExpGolomb(at + 2 * (LEVEL_PREFIX - 1), beyondOne - LEVEL_PREFIX, 0);
    at = listAt(at, BYPASS, level >>> 31);
    larger += isLarger;
    ones += isLarger ^ 1;
  }
  return at;
}

/** residual_block_cabac (7.3.5.3.3). */
function listBlock(category: Category, block: i32): void {
  const significance = significanceOf(block);
  listBin(codedBlockContext(category, block), significance != 0);
  if (!significance) return;
  if (block >= LUMA_DC_BLOCK) macroblock.codedDc |= u8(i32(1) << (block - LUMA_DC_BLOCK));
  else setCount(block, popcnt(significance));
  const at = listSignificance(listEnd(), category, significance >> firstPositionOf(category));
  setListEnd(listLevels(at, category, levelsOf(block), significance));
}

function listResidual(pattern: i32, hasLumaDc: bool): void {
  if (hasLumaDc) listBlock(Category.LumaDc, LUMA_DC_BLOCK);
  for (let rest = pattern & ALL_LUMA; rest; rest &= rest - 1)
    for (let block = 4 * ctz(rest), end = block + 4; block < end; block++)
      listBlock(hasLumaDc ? Category.LumaAc : Category.Luma, block);
  if (pattern >= CHROMA_DC_ONLY)
    for (let i = 0; i < 2; i++) listBlock(Category.ChromaDc, CHROMA_DC_BLOCKS + i);
  if (pattern >= CHROMA_AC) for (let i = 0; i < 8; i++) listBlock(Category.ChromaAc, CB_BLOCKS + i);
}

function listDifference(contexts: i32, value: i32, neighbourSum: i32): void {
  const magnitude = abs(value);
  for (let bin = 0; bin <= min(magnitude, VECTOR_PREFIX - 1); bin++)
    listBin(contexts + differenceIncrement(bin, neighbourSum), bin < magnitude);
  if (magnitude >= VECTOR_PREFIX) setListEnd(listExpGolomb(listEnd(), magnitude - VECTOR_PREFIX, 3));
  if (value) listBin(BYPASS, value < 0);
}

function listVector(partition: i32): void {
  const vector = vectorAt(macroblock, partition);
  const predicted = predictRecorded(partition);
  const x = quartersX(vector) - quartersX(predicted);
  const y = quartersY(vector) - quartersY(predicted);
  const sums = neighbourDifferences(partition);
  listDifference(VECTOR_X, x, sums & 0xff);
  listDifference(VECTOR_Y, y, sums >> 8);
  noteDifference(partition, x, y);
}

function listReference(partition: i32): void {
  const index = referenceIndexOf(vectorAt(macroblock, partition));
  for (let bin = 0; bin <= index; bin++) listBin(referenceContext(bin, partition), bin < index);
}

function listInterPrediction(): void {
  const shape = macroblock.shape;
  const isHalved = shape == Shape.Stacked || shape == Shape.SideBySide;
  listBin(INTER_TYPE + 1, isHalved);
  listBin(INTER_TYPE + 2 + i32(isHalved), shape == Shape.Stacked || shape == Shape.Quarters);
  // sub_mb_type is P_L0_8x8.
  if (shape == Shape.Quarters) for (let i = 0; i < 4; i++) listBin(SUB_TYPE, true);
  if (plan.longTermCount)
    for (let rest = partitionsOf(shape); rest; rest &= rest - 1) listReference(ctz(rest));
  for (let rest = partitionsOf(shape); rest; rest &= rest - 1) listVector(ctz(rest));
}

function listIntra4x4Modes(): void {
  for (let block = 0; block < 16; block++) {
    const mode = modeOf(block);
    const predicted = predictMode(block);
    listBin(PREDICTED_MODE, mode == predicted);
    if (mode == predicted) continue;
    const other = mode - i32(mode > predicted);
    for (let bit = 0; bit < 3; bit++) listBin(OTHER_MODE, ((other >> bit) & 1) != 0);
  }
}

function listIntra16x16Type(pattern: i32): void {
  listBin(TERMINATE, false);
  listBin(intra16x16Context(plan.isIdr, 0), (pattern & ALL_LUMA) != 0);
  listBin(intra16x16Context(plan.isIdr, 1), pattern >= CHROMA_DC_ONLY);
  if (pattern >= CHROMA_DC_ONLY) listBin(intra16x16Context(plan.isIdr, 2), pattern >= CHROMA_AC);
  listBin(intra16x16Context(plan.isIdr, 3), (macroblock.lumaDirection & 2) != 0);
  listBin(intra16x16Context(plan.isIdr, 4), (macroblock.lumaDirection & 1) != 0);
}

function listPattern(pattern: i32): void {
  for (let block = 0; block < 4; block++)
    listBin(lumaPatternContext(block, pattern), ((pattern >> block) & 1) != 0);
  listBin(chromaPatternContext(0), pattern >= CHROMA_DC_ONLY);
  if (pattern >= CHROMA_DC_ONLY) listBin(chromaPatternContext(1), pattern >= CHROMA_AC);
}

/** Of I_PCM it lists the type, up to the bin that flushes the coder. */
export function listCabacMacroblock(qpDelta: i32, lastQpDelta: i32): void {
  const kind = macroblock.kind;
  const pattern = i32(macroblock.pattern);
  if (!plan.isIdr) listBin(INTER_TYPE, kind != Kind.Inter);
  if (kind == Kind.Inter) listInterPrediction();
  else {
    listBin(intraTypeContext(plan.isIdr), kind != Kind.Intra4x4);
    if (kind == Kind.Pcm) return;
    if (kind == Kind.Intra4x4) listIntra4x4Modes();
    else listIntra16x16Type(pattern);
    const mode = i32(macroblock.chromaMode);
    for (let bin = 0; bin <= mode; bin++) listBin(bin ? CHROMA_MODE + 3 : chromaModeContext(), bin < mode);
  }
  if (kind != Kind.Intra16x16) listPattern(pattern);
  if (!hasResidual()) return;
  const code = signedCodeNum(qpDelta);
  for (let bin = 0; bin <= code; bin++) listBin(qpDeltaContext(bin, lastQpDelta), bin < code);
  listResidual(pattern, kind == Kind.Intra16x16);
}
