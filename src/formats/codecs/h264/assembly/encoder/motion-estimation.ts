/*
 * The best prediction for a macroblock with no exact match: the best of the likely vectors, improved step by step.
 * At the edge of what moves, each half may take another of the vectors that were tried.
 */
import { current, reference } from '../frame';
import { displacedLuma, pointsInside, predictInterLuma } from '../inter-prediction';
import { above, Kind, left, lumaOffset, macroblock, Shape } from '../macroblock';
import {
  isInRange,
  predictFirstVector,
  predictSecondVector,
  quartersX,
  quartersY,
  vectorOf,
  xOf,
  yOf,
} from '../motion-vector';
import { signedCodeNum, unsignedBits } from './bit-writer';
import { sadOfHalves } from './distortion';
import { recentVector } from './exact-search';
import { lambda } from './quantisation';
import { source } from './source';

/** In bits. Below this cost the residual is all but free, and a search gains nothing. */
const GOOD_ENOUGH = 128;
/** Neighbours pass their vectors on, so motion that is faster than this is still found within a few macroblocks. */
const MAX_STEPS = 4;
/** What two partitions cost besides their vectors. With less, noise is split by chance. */
const SPLIT_BITS = 16;

@unmanaged
export class Motion {
  /** The best so far for the upper, the lower, the left and the right half. */
  halfSads: v128;
  halfVectors: v128;
  shape: Shape;
  first: i32;
  second: i32;
  /** The sum of absolute differences, plus what the vectors' bits are worth. */
  cost: i32;
}

export let motion = changetype<Motion>(0);

export function startMotionEstimation(state: usize): void {
  motion = changetype<Motion>(state);
}

function vectorBits(vector: i32, predicted: i32): i32 {
  const horizontal = unsignedBits(signedCodeNum(quartersX(vector) - quartersX(predicted)));
  return horizontal + unsignedBits(signedCodeNum(quartersY(vector) - quartersY(predicted)));
}

function tryVector(vector: i32, predicted: i32): void {
  let block = reference + displacedLuma(vector);
  if (!pointsInside(vector)) {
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
  const cost =
    i32x4.extract_lane(sads, 0) + i32x4.extract_lane(sads, 1) + lambda * vectorBits(vector, predicted);
  motion.first = select(vector, motion.first, cost < motion.cost);
  motion.cost = min(cost, motion.cost);
}

function tryCandidate(vector: i32, predicted: i32): void {
  if (vector && vector != predicted && vector != motion.first) tryVector(vector, predicted);
}

function tryStep(from: i32, x: i32, y: i32, cameFrom: i32, predicted: i32): void {
  const vector = vectorOf(xOf(from) + x, yOf(from) + y);
  if (vector != cameFrom && isInRange(quartersX(vector), quartersY(vector))) tryVector(vector, predicted);
}

function searchDiamond(predicted: i32): void {
  for (
    let step = 0, cameFrom = motion.first;
    step < MAX_STEPS && motion.cost >= GOOD_ENOUGH * lambda;
    step++
  ) {
    const centre = motion.first;
    tryStep(centre, -1, 0, cameFrom, predicted);
    tryStep(centre, 1, 0, cameFrom, predicted);
    tryStep(centre, 0, -1, cameFrom, predicted);
    tryStep(centre, 0, 1, cameFrom, predicted);
    if (motion.first == centre) break;
    cameFrom = centre;
  }
}

function trySplit(split: Shape, first: i32, second: i32, sad: i32): void {
  if (sad + lambda * SPLIT_BITS >= motion.cost || first == second) return;
  const bits =
    vectorBits(first, predictFirstVector(split, 0)) +
    vectorBits(second, predictSecondVector(split, first, 0));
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
  tryVector(predicted, predicted);
  if (predicted) tryVector(0, predicted);
  if (motion.cost < GOOD_ENOUGH * lambda) return;
  tryCandidate(recentVector(0), predicted);
  tryCandidate(left.lowerRight, predicted);
  tryCandidate(above.lowerRight, predicted);
  tryCandidate(macroblock.lowerRight, predicted);
  // Where both neighbours found nothing better than Intra 16x16, the picture is noise or new.
  if (left.kind != Kind.Intra16x16 || above.kind != Kind.Intra16x16) searchDiamond(predicted);

  const stacked = i32x4.extract_lane(motion.halfSads, 0) + i32x4.extract_lane(motion.halfSads, 1);
  const sideBySide = i32x4.extract_lane(motion.halfSads, 2) + i32x4.extract_lane(motion.halfSads, 3);
  trySplit(
    Shape.Stacked,
    i32x4.extract_lane(motion.halfVectors, 0),
    i32x4.extract_lane(motion.halfVectors, 1),
    stacked,
  );
  trySplit(
    Shape.SideBySide,
    i32x4.extract_lane(motion.halfVectors, 2),
    i32x4.extract_lane(motion.halfVectors, 3),
    sideBySide,
  );
}
