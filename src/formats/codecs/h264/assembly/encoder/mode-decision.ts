/* Decides how the current macroblock is coded, from how its source differs from the frame before. */
import { sumOfLanes } from '../../../simd/assembly/lanes';
import { current, reference } from '../frame';
import { displacedChroma, isOdd, predictInter, predictPartitions } from '../inter-prediction';
import {
  above,
  chromaOffset,
  copyMacroblock,
  Kind,
  left,
  lumaOffset,
  macroblock,
  mbX,
  mbY,
  setKind,
  setVector,
  Shape,
  vectorAt,
  vectorsOf,
} from '../macroblock';
import { predictVector, referenceIndexOf, skipVector, withReference, NO_VECTOR } from '../motion-vector';
import { QP_COUNT } from '../scaling';
import { noteNewText } from './block-index';
import { eightRowDifferences, areEightEqual, isLumaEqual } from './distortion';
import { matches, matchKnownVector, recentVector, searchExactMatch } from './exact-search';
import { isAmidFootage, mayBeCopy, noteCopy, noteNoCopy } from './footage';
import { plan } from './frame-plan';
import {
  chromaGrade,
  inheritGrades,
  keepGrades,
  lumaGrade,
  msSinceChange,
  noteChange,
  quadrantGrade,
  setGrades,
  SMEARED,
} from './history';
import { codeFlat, codeIntra } from './intra-coding';
import { findInLongTerm, isLost } from './long-term';
import { estimateMotion, motion, secondHalfOf } from './motion-estimation';
import { lambda, qp, setQp } from './quantisation';
import { codeChroma, codeInterLuma } from './residual';
import { sliceData } from './slice-data';
import { slice } from './slice-state';
import { previousSource, source } from './source';
import { looksLikeText, searchText, textMatch } from './text-search';

export const enum Outcome {
  Unchanged,
  /** Copied from elsewhere in the reference. */
  Moved,
  Coded,
  Refined,
}

/** A macroblock is refined after this long at rest. Sooner wastes bits on the pauses within a movement. */
const REST_MS = 180;
/** Rows wait a little longer in turn, so that no one frame takes the time to refine a whole picture. */
const STAGGER_MS = 20;
/** A grade this close to the resting QP is left alone: so small a step changes hardly a level. */
export const GRADE_TOLERANCE = 2;
/** In bits. While a block moves, its chroma may be this far off. Less spends bits on colour that blurs again. */
const CHROMA_DRIFT = 64;
/** The next odd vector blurs what was corrected, so until it rests the correction is this much coarser than the resting QP. */
const BLURRED_RISE = 12;
/** In bits. An inter cost below this is not worth the time that trying intra takes. */
const INTRA_THRESHOLD = 64;
/** In bits. Nor is one below this worth a search for an exact match. */
const SEARCH_THRESHOLD = 200;
/** In bits. An inter cost above this comes from edges, and not from noise. */
const DETAIL_THRESHOLD = 400;
/** In bits. Below this, four vectors cost more than they can save. */
const TEXT_THRESHOLD = 200;
/** While the moving QP has risen no further, text that scrolls in will soon be read. Coding it well saves refining it. */
const SHORT_SCROLL_RISE = 8;
/** Amid footage, one macroblock in this many tries the likely places of a copy, and searches for one. */
const COPY_EVERY = 8;
const SEARCH_EVERY = 256;
/** Once this many more macroblocks have one vector than any other, one in so many searches for another. */
const KNOWN_SCROLL_MBS = 256;
const BESIDE_SCROLL_EVERY = 64;
/** In bits. Differences below these leave no levels, so they are not transformed. */
const LUMA_NOISE = 64;
const CHROMA_NOISE = 24;

function recordInter(vector: i32, pattern: i32): void {
  setKind(Kind.Inter, vector);
  macroblock.pattern = u8(pattern);
  macroblock.qp = u8(qp);
}

function useQp(wanted: i32): void {
  setQp(max(wanted, slice.minQp));
}

function hasRested(): bool {
  return msSinceChange(plan.timeMs) >= u32(REST_MS + STAGGER_MS * (mbY & 7));
}

function hasSameLuma(): bool {
  return isLumaEqual(source + lumaOffset, previousSource + lumaOffset);
}

function hasSameChroma(vector: i32): bool {
  return areEightEqual(source + chromaOffset, previousSource + displacedChroma(vector));
}

/** Of the prediction. */
function chromaSad(): i32 {
  return sumOfLanes(eightRowDifferences(source + chromaOffset, current + chromaOffset));
}

function codeUnchanged(): Outcome {
  if (macroblock.isStale) copyMacroblock(reference, current);
  keepGrades();
  const goodEnough = plan.restingQp + GRADE_TOLERANCE;
  if (max(lumaGrade(), chromaGrade()) <= goodEnough || !hasRested() || slice.minQp) {
    recordInter(0, 0);
    return Outcome.Unchanged;
  }
  setQp(plan.restingQp);
  const pattern =
    (lumaGrade() > goodEnough ? codeInterLuma(true, 0) : 0) |
    (chromaGrade() > goodEnough ? codeChroma(true) : 0);
  setGrades(min(lumaGrade(), qp), min(chromaGrade(), qp));
  recordInter(0, pattern);
  return pattern ? Outcome.Refined : Outcome.Unchanged;
}

/** The prediction is in place. Its luma matches exactly, so it is as good as it was where it came from. */
function recordMoved(vector: i32, isChromaRight: bool): Outcome {
  let pattern = 0;
  inheritGrades(vector);
  if (!isChromaRight) {
    useQp(max(plan.movingQp, isOdd(vector) ? min(plan.restingQp + BLURRED_RISE, QP_COUNT - 1) : 0));
    const drift = chromaSad();
    if (drift > CHROMA_DRIFT * lambda || !isOdd(vector)) {
      pattern = codeChroma(false);
      setGrades(lumaGrade(), qp);
    } else if (drift) setGrades(lumaGrade(), SMEARED);
  }
  recordInter(vector, pattern);
  return Outcome.Moved;
}

function codeMoved(vector: i32): Outcome {
  predictInter(vector);
  return recordMoved(vector, !isOdd(vector) && hasSameChroma(vector));
}

/** A long-term frame has the same samples in the same place. */
function codeRecalled(index: i32): Outcome {
  const vector = withReference(0, index);
  predictInter(vector);
  inheritGrades(vector);
  recordInter(vector, 0);
  slice.recalledIndex = index;
  return Outcome.Moved;
}

/** A plain area within one that moves. Moving it too keeps the vectors predictable, so that they can be skipped. */
function vectorOfSurroundings(): i32 {
  const vector = skipVector();
  if (vector) return matches(vector) && hasSameChroma(vector) ? vector : 0;
  const beside = left.upperRight ? left.upperRight : above.lowerLeft;
  return beside && beside == predictVector(0) && matches(beside) && hasSameChroma(beside) ? beside : 0;
}

function codePartitions(keepsDetail: bool, exactBlocks: i32): Outcome {
  predictPartitions();
  const luma = motion.cost < LUMA_NOISE * lambda ? 0 : codeInterLuma(keepsDetail, exactBlocks);
  macroblock.pattern = u8(luma | (chromaSad() < CHROMA_NOISE * lambda ? 0 : codeChroma(false)));
  macroblock.qp = u8(qp);
  return Outcome.Coded;
}

/** What matches exactly gets no levels, and is as good as it was where it came from. */
function codeText(): Outcome {
  setKind(Kind.Inter, 0);
  v128.store(vectorsOf(macroblock), textMatch.vectors);
  const isStacked =
    macroblock.upperLeft == macroblock.upperRight && macroblock.lowerLeft == macroblock.lowerRight;
  const isSideBySide =
    macroblock.upperLeft == macroblock.lowerLeft && macroblock.upperRight == macroblock.lowerRight;
  macroblock.shape = u8(
    isStacked
      ? isSideBySide
        ? Shape.Whole
        : Shape.Stacked
      : isSideBySide
        ? Shape.SideBySide
        : Shape.Quarters,
  );
  let grade = textMatch.exactBlocks == 0xffff ? 0 : qp;
  for (let quadrant = 0; quadrant < 4; quadrant++)
    if ((textMatch.exactBlocks >> (4 * quadrant)) & 15)
      grade = max(grade, quadrantGrade(quadrant, vectorAt(macroblock, quadrant)));
  setGrades(grade, qp);
  return codePartitions(true, textMatch.exactBlocks);
}

/** Returns `Unchanged` if neither the frame before nor a long-term frame has a copy in a likely place. */
function codeCopy(predicted: i32): Outcome {
  const isBesideRecalled = referenceIndexOf(left.upperRight | above.lowerLeft) != 0;
  let known = isBesideRecalled ? NO_VECTOR : matchKnownVector(predicted);
  if (known != NO_VECTOR) return codeMoved(known);
  const index = findInLongTerm();
  if (index) return codeRecalled(index);
  if (isBesideRecalled) known = matchKnownVector(predicted);
  return known == NO_VECTOR ? Outcome.Unchanged : codeMoved(known);
}

/** Beside a scroll whose vector is known, what does not fit it is most likely new. */
function isSearchDue(isText: bool): bool {
  if (slice.scrolledLead > KNOWN_SCROLL_MBS) return (mbX + 5 * mbY) % BESIDE_SCROLL_EVERY == 0;
  return isText || mayBeCopy(SEARCH_EVERY);
}

function codeChanged(): Outcome {
  const predicted = predictVector(0);
  if ((slice.followsCopy || mayBeCopy(COPY_EVERY)) && codeCopy(predicted) == Outcome.Moved) {
    noteCopy();
    return Outcome.Moved;
  }
  useQp(plan.movingQp);
  estimateMotion(predicted);
  const isText = !plan.isFleeting && motion.cost > TEXT_THRESHOLD * lambda && looksLikeText();
  noteNoCopy(isText);
  if (motion.cost > SEARCH_THRESHOLD * lambda && isSearchDue(isText)) {
    const latest = recentVector(0);
    const found = searchExactMatch(sliceData.bits);
    if (found != NO_VECTOR) return codeMoved(found);
    if (recentVector(0) != latest) estimateMotion(predicted);
  }
  if (isText) {
    noteNewText();
    if (plan.isScrolling && plan.movingQp <= plan.restingQp + SHORT_SCROLL_RISE) useQp(plan.restingQp);
  }
  setGrades(qp, qp);
  if (isText && !plan.isBaseline && searchText()) return codeText();
  if (motion.cost > INTRA_THRESHOLD * lambda && codeIntra(motion.cost)) return Outcome.Coded;
  setKind(Kind.Inter, motion.first);
  macroblock.shape = u8(motion.shape);
  if (motion.shape != Shape.Whole) setVector(secondHalfOf(motion.shape), motion.second);
  return codePartitions(motion.cost > DETAIL_THRESHOLD * lambda, 0);
}

/** `isMarked` says that the source was converted again. */
export function codePredicted(isMarked: bool): Outcome {
  if (!isMarked) return codeUnchanged();
  if (!hasSameLuma()) {
    if (hasRested() && !isAmidFootage() && isLost()) slice.lostCount++;
    noteChange(plan.timeMs);
    return codeChanged();
  }
  let vector = 0;
  if (hasSameChroma(0)) {
    if (left.upperRight | above.lowerLeft) vector = vectorOfSurroundings();
    if (!vector) return codeUnchanged();
  }
  noteChange(plan.timeMs);
  const index = vector ? 0 : findInLongTerm();
  return index ? codeRecalled(index) : codeMoved(vector);
}

/** It has been compared and copied at `vector`. That stands if its neighbour moved so too. */
export function codeScrolled(vector: i32, isChromaRight: bool): Outcome {
  if (left.upperRight != vector) return codePredicted(true);
  if (hasRested() && isLost()) slice.lostCount++;
  noteChange(plan.timeMs);
  noteCopy();
  return recordMoved(vector, isChromaRight);
}

export function codeForKeyframe(isMarked: bool): Outcome {
  if (isMarked && !(hasSameLuma() && hasSameChroma(0))) noteChange(plan.timeMs);
  useQp(msSinceChange(plan.timeMs) ? plan.restingQp : plan.movingQp);
  setGrades(qp, qp);
  codeIntra(i32.MAX_VALUE);
  if (!msSinceChange(plan.timeMs) && macroblock.kind == Kind.Intra4x4 && looksLikeText()) noteNewText();
  return Outcome.Refined;
}

/** The level allows no more bits. What changed becomes flat, and never shows the old picture, until it is refined. */
export function codeWithoutBits(isMarked: bool): Outcome {
  slice.minQp = QP_COUNT - 1;
  if (!plan.isIdr && (!isMarked || (hasSameLuma() && hasSameChroma(0)))) return codeUnchanged();
  noteChange(plan.timeMs);
  setGrades(SMEARED, SMEARED);
  codeFlat(sliceData.qp);
  return Outcome.Coded;
}
