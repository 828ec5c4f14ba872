/* Tells when a slice is in the middle of a camera's picture, where looking for exact copies is mostly wasted. */
import { mbX, mbY } from '../macroblock';
import { slice } from './slice-state';

/** Each macroblock that is neither a copy nor text adds one to the score. Plain parts of footage are copies too. */
const MAX_SCORE = 64;
const COPY_SCORE = -2;
const TEXT_SCORE = -8;

function addToScore(points: i32): void {
  slice.footageScore = min(max(slice.footageScore + points, 0), MAX_SCORE);
}

export function noteCopy(): void {
  addToScore(COPY_SCORE);
  slice.followsCopy = true;
}

export function noteNoCopy(isText: bool): void {
  addToScore(isText ? TEXT_SCORE : 1);
  slice.followsCopy = false;
}

export function isAmidFootage(): bool {
  return slice.footageScore > MAX_SCORE / 2;
}

/** Amid footage it is still true for one macroblock in `every`, a power of 2, so that what moves beside it is found. */
export function mayBeCopy(every: i32): bool {
  return !isAmidFootage() || ((mbX + 37 * mbY) & (every - 1)) == 0;
}
