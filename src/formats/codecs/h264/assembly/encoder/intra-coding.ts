/* Chooses among the intra macroblock types and their directions. */
import { sumOfLanes } from '../../../simd/assembly/lanes';
import { current, stride } from '../frame';
import {
  canPredict,
  chromaModeOf,
  Direction,
  lumaDc,
  predictIntra16x16,
  predictIntraChroma,
} from '../intra-prediction';
import { chromaOffset, Kind, lumaOffset, macroblock, setKind } from '../macroblock';
import { clearBlock, LUMA_DC_BLOCK } from '../workspace';
import { differences, eightRowDifferences, sadToRow } from './distortion';
import { plan } from './frame-plan';
import { codeIntra4x4Luma, TOO_COSTLY } from './intra-4x4-coding';
import { lambda, qp } from './quantisation';
import { codeChroma, codeIntra16x16Luma } from './residual';
import { source } from './source';

/** What the header of Intra 16x16 costs beyond that of an inter macroblock. */
const INTRA_16X16_BITS = 8;
/** In bits. Intra 4x4 is slow to try. It gains little below this cost, which grain and noise stay under. */
const INTRA_4X4_THRESHOLD = 256;
/** In bits. Chroma this close to its DC prediction has no direction worth finding. */
const CHROMA_NOISE = 128;

/** A choice is sad << 2 | direction, so that one minimum finds both. */
function choiceOf(sad: i32, direction: Direction): i32 {
  return (sad << 2) | direction;
}

function horizontalSad(offset: usize, isChroma: bool): i32 {
  let sums = i16x8.splat(0);
  for (let y = isChroma ? 8 : 16; y > 0; y--, offset += stride) {
    const beside = isChroma
      ? v128.load16_splat(current + offset - 2)
      : v128.load8_splat(current + offset - 1);
    sums = i16x8.add(sums, differences(v128.load(source + offset), beside));
  }
  return sumOfLanes(sums);
}

function chooseLumaDirection(): i32 {
  const samples = source + lumaOffset;
  let best = i32.MAX_VALUE;
  if (canPredict(Direction.Vertical))
    best = choiceOf(sadToRow(samples, v128.load(current + lumaOffset - stride), 16), Direction.Vertical);
  if (best >> 2 && canPredict(Direction.Horizontal))
    best = min(best, choiceOf(horizontalSad(lumaOffset, false), Direction.Horizontal));
  return best >> 2 ? min(best, choiceOf(sadToRow(samples, lumaDc(), 16), Direction.Dc)) : best;
}

/** It leaves the prediction in the current frame. */
function chooseChromaDirection(keepsDetail: bool): i32 {
  const samples = source + chromaOffset;
  predictIntraChroma(Direction.Dc);
  let best = choiceOf(sumOfLanes(eightRowDifferences(samples, current + chromaOffset)), Direction.Dc);
  // DC has the shortest code, by two bits.
  const penalty = 2 * lambda;
  if (best >> 2 <= (keepsDetail ? penalty : CHROMA_NOISE * lambda)) return best;
  if (canPredict(Direction.Horizontal))
    best = min(best, choiceOf(horizontalSad(chromaOffset, true) + penalty, Direction.Horizontal));
  if (canPredict(Direction.Vertical)) {
    const sad = sadToRow(samples, v128.load(current + chromaOffset - stride), 8);
    best = min(best, choiceOf(sad + penalty, Direction.Vertical));
  }
  if ((best & 3) != Direction.Dc) predictIntraChroma(best & 3);
  return best;
}

/**
 * Codes the macroblock as intra, if that costs less than `interCost`.
 * Otherwise it returns false, and the macroblock's luma in the current frame is spoilt.
 */
export function codeIntra(interCost: i32): bool {
  const luma = chooseLumaDirection();
  const wholeCost = (luma >> 2) + INTRA_16X16_BITS * lambda;
  const costToBeat = min(wholeCost, interCost);
  // Intra 4x4 seldom wins where inter prediction is far better than Intra 16x16.
  const isPromising = costToBeat > INTRA_4X4_THRESHOLD * lambda && wholeCost / 2 < interCost;
  let pattern = isPromising ? codeIntra4x4Luma(costToBeat) : TOO_COSTLY;
  const isWhole = pattern == TOO_COSTLY;
  const keepsDetail = plan.isIdr || !isWhole;
  if (isWhole) {
    if (wholeCost >= interCost) return false;
    predictIntra16x16(luma & 3);
    pattern = 0;
    if (luma >> 2) pattern = codeIntra16x16Luma(keepsDetail);
    else clearBlock(LUMA_DC_BLOCK);
  }
  const chroma = chooseChromaDirection(keepsDetail);
  if (chroma >> 2) pattern |= codeChroma(keepsDetail);
  setKind(isWhole ? Kind.Intra16x16 : Kind.Intra4x4, 0);
  macroblock.lumaDirection = u8(luma & 3);
  macroblock.chromaMode = u8(chromaModeOf(chroma & 3));
  macroblock.pattern = u8(pattern);
  macroblock.qp = u8(qp);
  return true;
}

/** Intra 16x16 from the mean of its neighbours, with no levels. */
export function codeFlat(sliceQp: i32): void {
  predictIntra16x16(Direction.Dc);
  predictIntraChroma(Direction.Dc);
  clearBlock(LUMA_DC_BLOCK);
  setKind(Kind.Intra16x16, 0);
  macroblock.lumaDirection = u8(Direction.Dc);
  macroblock.qp = u8(sliceQp);
}
