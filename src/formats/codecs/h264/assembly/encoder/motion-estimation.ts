/*
 * The best prediction for a macroblock with no exact match: the best of the likely vectors, improved step by step.
 * At the edge of what moves, each half may take another of the vectors that were tried.
 */
import { current, referenceAt } from '../frame';
import { displacedLuma, pointsInside, predictInterLuma } from '../inter-prediction';
import { above, Kind, left, lumaOffset, macroblock, Shape } from '../macroblock';
import {
  hasFraction,
  isInRange,
  predictPartition,
  predictVector,
  quartersX,
  quartersY,
  quarterVectorOf,
  referenceIndexOf,
  withReference,
  NO_VECTOR,
} from '../motion-vector';
import { signedCodeNum, unsignedBits } from './bit-writer';
import { sadOfHalves } from './distortion';
import { recentVector } from './exact-search';
import { isAmidFootage } from './footage';
import { plan } from './frame-plan';
import { lambda } from './quantisation';
import { slice } from './slice-state';
import { source } from './source';

/** In bits. Below this cost the residual is all but free, and a search gains nothing. */
const GOOD_ENOUGH = 128;
/** The same, where there is time for sub-sample motion. */
const GOOD_ENOUGH_FOR_CABAC = 48;
/** Neighbours pass their vectors on, so motion that is faster than this is still found within a few macroblocks. */
const MAX_STEPS = 4;
/** What two partitions cost besides their vectors. With less, noise is split by chance. */
const SPLIT_BITS = 16;

@unmanaged
export class Motion {
  /** The best so far for the upper, the lower, the left and the right half. */
  halfSads: v128;
  halfVectors: v128;
  /** The best for the whole macroblock, or for its first half if it is split. */
  first: i32;
  second: i32;
  shape: Shape;
  /** The sum of absolute differences, plus what the vectors' bits are worth. */
  cost: i32;
  /** mvpL0 for the frame before. */
  predicted: i32;
  splitFirst: i32;
  /** The sum of absolute differences at `first`, until the macroblock is split. */
  sad: i32;
}

export let motion = changetype<Motion>(0);

export function startMotionEstimation(state: usize): void {
  motion = changetype<Motion>(state);
}

export function vectorBits(vector: i32, predicted: i32): i32 {
  const horizontal = unsignedBits(signedCodeNum(quartersX(vector) - quartersX(predicted)));
  return (
    horizontal +
    unsignedBits(signedCodeNum(quartersY(vector) - quartersY(predicted))) +
    referenceIndexOf(vector)
  );
}

/** Returns its sum of absolute differences. */
function tryVector(vector: i32): i32 {
  const index = referenceIndexOf(vector);
  let block = referenceAt(index) + displacedLuma(vector);
  if (hasFraction(vector) || !pointsInside(vector)) {
    predictInterLuma(vector);
    block = current + lumaOffset;
  }
  const sads = sadOfHalves(source + lumaOffset, block);
  motion.halfVectors = v128.bitselect(
    i32x4.splat(vector),
    motion.halfVectors,
    i32x4.lt_s(sads, motion.halfSads),
  );
  motion.halfSads = i32x4.min_s(sads, motion.halfSads);
  const sad = i32x4.extract_lane(sads, 0) + i32x4.extract_lane(sads, 1);
  const cost = sad + lambda * vectorBits(vector, index ? predictVector(index) : motion.predicted);
  motion.first = select(vector, motion.first, cost < motion.cost);
  motion.sad = select(sad, motion.sad, cost < motion.cost);
  motion.cost = min(cost, motion.cost);
  return sad;
}

/** `x` and `y` are in quarter samples. Out of range it stays where it is. */
function stepped(vector: i32, x: i32, y: i32): i32 {
  x += quartersX(vector);
  y += quartersY(vector);
  return isInRange(x, y) ? withReference(quarterVectorOf(x, y), referenceIndexOf(vector)) : vector;
}

function nearestWhole(vector: i32): i32 {
  return stepped(
    vector,
    ((quartersX(vector) + 2) & ~3) - quartersX(vector),
    ((quartersY(vector) + 2) & ~3) - quartersY(vector),
  );
}

/** A vector that a record has kept may be of a long-term frame that is gone. */
function tryCandidate(candidate: i32): void {
  const vector = nearestWhole(candidate);
  if (
    vector &&
    vector != motion.predicted &&
    vector != motion.first &&
    referenceIndexOf(vector) <= plan.longTermCount
  )
    tryVector(vector);
}

function goodEnough(): i32 {
  return (plan.isCabac ? GOOD_ENOUGH_FOR_CABAC : GOOD_ENOUGH) * lambda;
}

/** In quarter samples, where a parabola through the squares of three sums has its lowest point. */
function lowestPoint(before: i32, centre: i32, after: i32): i32 {
  const a = f32(before) * f32(before);
  const c = f32(after) * f32(after);
  const curvature = a + c - 2 * f32(centre) * f32(centre);
  return curvature > 0 ? i32(nearest(min<f32>(max<f32>((2 * (a - c)) / curvature, -3), 3))) : 0;
}

function tryStep(vector: i32, known: i32, knownSad: i32): i32 {
  return vector == known ? knownSad : tryVector(vector);
}

/** Steps by whole samples. The sums around the best one say where between samples to look, so one try is enough. */
function searchDiamond(): void {
  let centre = nearestWhole(motion.first);
  let sad = centre == motion.first ? motion.sad : tryVector(centre);
  // The place that the last step came from.
  let before = NO_VECTOR;
  let sadBefore = 0;
  for (let step = 0; step < MAX_STEPS && motion.cost >= goodEnough(); step++) {
    const leftSad = tryStep(stepped(centre, -4, 0), before, sadBefore);
    const rightSad = tryStep(stepped(centre, 4, 0), before, sadBefore);
    const upSad = tryStep(stepped(centre, 0, -4), before, sadBefore);
    const downSad = tryStep(stepped(centre, 0, 4), before, sadBefore);
    const least = min(min(leftSad, rightSad), min(upSad, downSad));
    if (least + 2 * lambda >= sad) {
      if (!plan.isCabac) return;
      const between = stepped(centre, lowestPoint(leftSad, sad, rightSad), lowestPoint(upSad, sad, downSad));
      if (between != centre && between != motion.predicted) tryVector(between);
      return;
    }
    before = centre;
    sadBefore = sad;
    centre =
      least == leftSad
        ? stepped(centre, -4, 0)
        : least == rightSad
          ? stepped(centre, 4, 0)
          : stepped(centre, 0, least == upSad ? -4 : 4);
    sad = least;
  }
}

export function secondHalfOf(split: Shape): i32 {
  return split == Shape.Stacked ? 2 : 1;
}

function trySplit(split: Shape, first: i32, second: i32, sad: i32): void {
  if (sad + lambda * SPLIT_BITS >= motion.cost || first == second) return;
  // All that the second half's prediction reads of this macroblock is its first quadrant.
  const own = changetype<usize>(motion) + offsetof<Motion>('splitFirst');
  motion.splitFirst = first;
  const bits =
    vectorBits(first, predictPartition(split, 0, referenceIndexOf(first), own)) +
    vectorBits(second, predictPartition(split, secondHalfOf(split), referenceIndexOf(second), own));
  if (sad + lambda * (SPLIT_BITS + bits) >= motion.cost) return;
  motion.cost = sad + lambda * (SPLIT_BITS + bits);
  motion.shape = split;
  motion.first = first;
  motion.second = second;
}

export function estimateMotion(predicted: i32): void {
  motion.shape = Shape.Whole;
  motion.cost = i32.MAX_VALUE;
  motion.halfSads = i32x4.splat(i32.MAX_VALUE);
  motion.predicted = predicted;
  tryVector(predicted);
  if (predicted) tryVector(0);
  if (motion.cost < goodEnough()) return;
  if (!isAmidFootage()) tryCandidate(recentVector(0));
  tryCandidate(left.lowerRight);
  if (above.lowerRight != left.lowerRight) tryCandidate(above.lowerRight);
  if (macroblock.lowerRight != left.lowerRight && macroblock.lowerRight != above.lowerRight)
    tryCandidate(macroblock.lowerRight);
  if (!isAmidFootage()) tryCandidate(withReference(0, slice.recalledIndex));
  // Where both neighbours found nothing better than Intra 16x16, the picture is noise or new.
  if (plan.isCabac || left.kind != Kind.Intra16x16 || above.kind != Kind.Intra16x16) searchDiamond();

  const sads = motion.halfSads;
  const vectors = motion.halfVectors;
  const stacked = i32x4.extract_lane(sads, 0) + i32x4.extract_lane(sads, 1);
  const sideBySide = i32x4.extract_lane(sads, 2) + i32x4.extract_lane(sads, 3);
  trySplit(Shape.Stacked, i32x4.extract_lane(vectors, 0), i32x4.extract_lane(vectors, 1), stacked);
  trySplit(Shape.SideBySide, i32x4.extract_lane(vectors, 2), i32x4.extract_lane(vectors, 3), sideBySide);
}
