/*
 * Tells a blinking caret and a ticking clock from activity, by what changed in the same place before. This is pure.
 * A change is activity until it is shown to repeat, so the first blink and the first two ticks always are.
 */
import type { Spot } from './changed-spots.js';
import { intersect, type Rect } from '../../screen-data/geometry.js';

/** Carets rest for 0.3 to 0.8 s, and the colon of a clock for 1 s. Higher mistakes more edits for a blink. */
const MAX_BLINK_GAP_MS = 1300;
/** A caret changes nearly all of its rectangle, a caret over a letter most of it, and a letter under half. */
const SHARE = { solid: 0.9, most: 0.6 };
/** A colon looks like an "i" that is typed and deleted, and an underline like one that moves to and fro. */
const CHANGES_OF_DOUBTFUL_BLINK = 6;
/** A clock that shows minutes may check the time only once a second. */
const CLOCKS = [
  { periodMs: 1000, toleranceMs: 120 },
  { periodMs: 60_000, toleranceMs: 1200 },
];
/** Two of this many earlier ticks must have been seen, so that one late tick does not count three times. */
const TICKS_COMPARED = 3;
/** A capture may fall between the erasing and the drawing of digits, so changes this close are one tick. */
const REPAINT_MS = 70;
/** A caret that blinks this close to a change shows that it is typed text, and no clock. */
const CARET_GAP = 4;
/** The tolerance grows with the time between captures up to this. More would put every change on a tick. */
const MAX_CAPTURE_GAP_MS = 200;
/** Two minutes of a caret that fades, and so changes in every frame. */
const MAX_HISTORY = 4096;

interface Change extends Spot {
  ms: number;
  kind: 'activity' | 'blink' | 'tick';
}

const right = ({ x, width }: Rect): number => x + width;
const widen = (rect: Rect, by: number): Rect => ({ ...rect, x: rect.x - by, width: rect.width + 2 * by });

/** The edge of a smoothed caret may vanish before the rest of it. */
const isSamePlace = (a: Rect, b: Rect): boolean =>
  [a.x - b.x, a.y - b.y, right(a) - right(b), a.y + a.height - b.y - b.height].every(
    (by) => Math.abs(by) <= 1,
  );

/** Typed characters are side by side, and share only the caret between them. */
const overlaps = (a: Rect, b: Rect): boolean =>
  (intersect(a, b)?.width ?? 0) >= Math.min(a.width, b.width, CARET_GAP);

/** How many changes in one place show that this shape blinks. Infinity if it is no bar, block, underline or colon. */
function changesToBlink({ width, height, pixelCount }: Spot): number {
  const share = pixelCount / (width * height);
  const [isThin, isUpright] = [width <= 0.45 * height, width <= 0.7 * height];
  const isUnderline = height <= 4 && width <= 40;
  if (isUpright && share >= SHARE.solid) return 2;
  return isThin || ((isUpright || isUnderline) && share >= SHARE.most) ? CHANGES_OF_DOUBTFUL_BLINK : Infinity;
}

/** Whether a caret's shape has come back to pixels that it had, with nothing else happening beside it. */
function isBlink(spot: Spot, nowMs: number, history: readonly Change[]): boolean {
  const needed = changesToBlink(spot);
  if (needed === Infinity) return false;
  const beside = widen(spot, Math.max(spot.width, spot.height));
  let [hash, laterMs, count] = [spot.hash, nowMs, 1];
  for (const change of history) {
    if (laterMs - change.ms > MAX_BLINK_GAP_MS) return false;
    if (change.kind === 'tick' || !intersect(change, beside)) continue;
    if (!isSamePlace(change, spot)) return false;
    [hash, laterMs] = [(hash + change.hash) | 0, change.ms];
    // A caret that fades goes through other shades each time, so once it is known it need not return to them.
    if (change.kind === 'blink' || (++count >= needed && hash === 0)) return true;
  }
  return false;
}

/** Whether an edge goes one way by at least `step` each time, as it does when text is typed or deleted. */
const advances = (rects: readonly Rect[], step: number): boolean =>
  [rects.map(({ x }) => x), rects.map(right)].some((edges) =>
    [1, -1].some((way) => edges.slice(1).every((edge, i) => way * (edge - edges[i]!) >= step)),
  );

/** Whether these changes, which follow each other, show the same pixels twice. */
function comesBack(changes: readonly Spot[]): boolean {
  let sum = 0;
  return new Set([0, ...changes.map(({ hash }) => (sum = (sum + hash) | 0))]).size <= changes.length;
}

/** Whether the same place has changed once in each period, and always to something new. */
function isTick(
  spot: Spot,
  nowMs: number,
  history: readonly Change[],
  clock: (typeof CLOCKS)[number],
): boolean {
  const { periodMs, toleranceMs } = clock;
  const around = widen(spot, CARET_GAP);
  const near: Change[] = [];
  for (const change of history) {
    if (nowMs - change.ms > TICKS_COMPARED * periodMs + toleranceMs) break;
    if (intersect(change, around)) near.push(change);
  }
  if (near.some(({ kind }) => kind === 'blink')) return false;
  const here = near.filter((change) => overlaps(change, spot));
  const ticks = Array.from({ length: TICKS_COMPARED }, (_, i) =>
    here.find(({ ms }) => Math.abs(nowMs - ms - (i + 1) * periodMs) <= toleranceMs),
  ).filter((change) => change !== undefined);
  const tickTimes = [nowMs, ...ticks.map(({ ms }) => ms)];
  const strays = near.filter(({ ms }) => tickTimes.every((tickMs) => Math.abs(ms - tickMs) > REPAINT_MS));
  if (ticks.length < 2 || strays.length > 1 || comesBack([spot, ...near])) return false;
  const rects = [spot, ...ticks];
  // The edges of a changing digit wander too, so it takes more to doubt a clock that is already known.
  if (ticks.some(({ kind }) => kind === 'tick') && ticks.length === TICKS_COMPARED)
    return !advances(rects, Math.max(...rects.map(({ height }) => height)) / 4);
  return !advances(rects.slice(0, 3), 2);
}

/** The recent small changes of a screen. */
export class PeriodicChanges {
  /** The newest first. */
  readonly #history: Change[] = [];

  /** Takes in the spots of one capture, and returns whether any is neither a blink nor a tick. */
  hasActivity(spots: readonly Spot[], nowMs: number, captureGapMs: number): boolean {
    const history = this.#history;
    const slackMs = Math.min(captureGapMs, MAX_CAPTURE_GAP_MS);
    const clocks = CLOCKS.map((clock) => ({ ...clock, toleranceMs: clock.toleranceMs + slackMs }));
    const kindOf = (spot: Spot): Change['kind'] => {
      if (isBlink(spot, nowMs, history)) return 'blink';
      return clocks.some((clock) => isTick(spot, nowMs, history, clock)) ? 'tick' : 'activity';
    };
    const changes = spots.map((spot) => ({ ...spot, ms: nowMs, kind: kindOf(spot) }));
    history.unshift(...changes);
    history.splice(MAX_HISTORY);
    return changes.some(({ kind }) => kind === 'activity');
  }
}
