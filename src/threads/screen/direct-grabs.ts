import type { Rect } from '../../screen-data/geometry.js';

/** A strip this much of the area's width is widened to all of it. Lower converts more pixels than the copy that it saves. */
const MIN_WIDTH_SHARE = 0.8;
/** Fewer rows are cheaper to compare and copy than to encode unseen. */
const MIN_ROWS = 96;
/** The share of the rows that must have really changed. Compositors report whole screens for one blinking caret. */
const MIN_CHANGED_SHARE = 0.5;
/** Direct grabs in a row before one is compared again. More leaves a screen that has gone still longer unnoticed. */
const RUN_LENGTH = 15;

const rowsIn = (rects: readonly Rect[]): number => rects.reduce((sum, { height }) => sum + height, 0);

/**
 * Decides when the source writes straight into the encoder's picture. That saves a comparison and a copy, which
 * pays while most of a wide region changes in every frame, as in scrolling or panning.
 */
export class DirectGrabPolicy {
  #grabsLeft = 0;
  /** Of the last grab, if it was wide and is being compared. */
  #comparedRows = 0;

  /** The strips to grab directly, or undefined for a grab that is compared. */
  choose(strips: readonly Rect[], area: Rect): Rect[] | undefined {
    const isWide = ({ width }: Rect): boolean => width >= MIN_WIDTH_SHARE * area.width;
    const rows = rowsIn(strips.filter(isWide));
    this.#comparedRows = rows >= MIN_ROWS && this.#grabsLeft === 0 ? rows : 0;
    if (rows < MIN_ROWS || this.#grabsLeft === 0) return undefined;
    this.#grabsLeft--;
    return strips.map((strip) => (isWide(strip) ? { ...strip, x: area.x, width: area.width } : strip));
  }

  /** What the last grab turned out to change. */
  noteChanges(rects: readonly Rect[]): void {
    if (this.#comparedRows > 0 && rowsIn(rects) >= MIN_CHANGED_SHARE * this.#comparedRows)
      this.#grabsLeft = RUN_LENGTH;
    this.#comparedRows = 0;
  }
}
