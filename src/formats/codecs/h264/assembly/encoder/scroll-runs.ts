/* Compares and copies whole runs of macroblocks that scroll as those above them do, along the rows of samples. */
import { chromaPlane, current, stride } from '../frame';
import { predictRun } from '../inter-prediction';
import { macroblockAt } from '../macroblock';
import { vectorOf, xOf, yOf } from '../motion-vector';
import { marksOf } from './history';
import { faithfulRows, previousSource, source } from './source';

/** A macroblock's mark. With the last two, its prediction at the slice's vector is in the current frame. */
export const enum Mark {
  None,
  Changed,
  /** The luma is a copy, and the chroma differs. */
  LumaScrolled,
  Scrolled,
}

const MIN_RUN = 8;

function fourRowChanges(a: usize, b: usize, step: usize): v128 {
  const first = v128.or(
    v128.xor(v128.load(a), v128.load(b)),
    v128.xor(v128.load(a + step), v128.load(b + step)),
  );
  a += 2 * step;
  b += 2 * step;
  return v128.or(
    first,
    v128.or(v128.xor(v128.load(a), v128.load(b)), v128.xor(v128.load(a + step), v128.load(b + step))),
  );
}

/** Gives `mark` to each of `count` macroblocks in which these rows differ. */
function compareRows(a: usize, b: usize, rows: i32, marks: usize, count: i32, mark: Mark): void {
  const step = stride;
  for (; rows; rows -= 4, a += 4 * step, b += 4 * step)
    for (let i = 0; i < count; i++)
      if (v128.any_true(fourRowChanges(a + 16 * i, b + 16 * i, step))) store<u8>(marks + i, mark);
}

function scrollRun(y: i32, from: i32, count: i32, right: i32, down: i32): void {
  const marks = marksOf(y) + from;
  const luma = 16 * (stride * y + from);
  const chroma = chromaPlane + 8 * stride * y + 16 * from;
  const movedLuma = luma + stride * down + right;
  const movedChroma = chroma + stride * (down >> 1) + right;
  memory.fill(marks, u8(Mark.Scrolled), count);
  predictRun(from, y, count, vectorOf(right, down));
  // No source has chroma between its rows, so there the prediction itself must be right.
  compareRows(
    source + chroma,
    down & 1 ? current + chroma : previousSource + movedChroma,
    8,
    marks,
    count,
    Mark.LumaScrolled,
  );
  compareRows(source + luma, previousSource + movedLuma, 16, marks, count, Mark.Changed);
  for (let x = from; x < from + count; x++) macroblockAt(x, y).isStale = true;
}

/** Of the converted macroblocks from `from` up to `to`, in a row that is not its slice's first. Returns how many it took. */
export function scrollRuns(y: i32, from: i32, to: i32, vector: i32): i32 {
  const right = xOf(vector);
  const down = yOf(vector);
  if (right & 1 || 16 * y + down < 0 || 16 * y + down + 16 > faithfulRows()) return 0;
  to = min(to, (i32(stride) - right) >> 4);
  let taken = 0;
  for (let x = max(from, (15 - right) >> 4); x < to; x++) {
    const first = x;
    while (x < to && macroblockAt(x, y - 1).lowerLeft == vector) x++;
    if (x - first < MIN_RUN) continue;
    scrollRun(y, first, x - first, right, down);
    taken += x - first;
  }
  return taken;
}
