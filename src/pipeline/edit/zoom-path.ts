/* Which part of the picture each moment of the output shows. This is pure. */
import { clamp, intersect, type Rect, type Size } from '../../screen-data/geometry.js';
import { UNZOOMED, type ZoomView } from '../picture/zoom/view.js';
import type { TimedBox } from './description.js';
import { lengthOf, outputMsOf, type Segment } from './time-map.js';

/** In the output's time, so that a zoom is as gentle where the picture is sped up. */
export const EASE_MS = 600;
const MAX_ZOOM = 8;
/** Zooms that are closer than this pan from one to the other. */
const JOINED_MS = 100;

/** A change of the view, which is eased in. */
interface Move {
  startMs: number;
  lengthMs: number;
  to: Window;
}

/** The part of the cropped picture that is shown, in shares of its sides. */
interface Window {
  x: number;
  y: number;
  side: number;
}

const WHOLE: Window = { x: 0, y: 0, side: 1 };

function windowOf(box: Rect, crop: Rect): Window {
  const { x, y, width, height } = intersect(box, crop) ?? crop;
  const side = Math.max(width / crop.width, height / crop.height, 1 / MAX_ZOOM);
  const along = (middle: number): number => clamp(middle - side / 2, 0, 1 - side);
  return {
    x: along((x + width / 2 - crop.x) / crop.width),
    y: along((y + height / 2 - crop.y) / crop.height),
    side,
  };
}

/** It has no jerk at either end. */
const ease = (t: number): number => t * t * t * (t * (6 * t - 15) + 10);

/** A zoom eases in and out within its own stretch, but not at either end of the output. */
export class ZoomPath {
  readonly #moves: Move[] = [];

  constructor(zooms: readonly TimedBox[], crop: Rect, segments: readonly Segment[]) {
    const shown = zooms
      .map(({ box, from = 0, to = Infinity }) => ({
        box,
        from: outputMsOf(segments, from),
        to: outputMsOf(segments, to),
      }))
      .filter(({ from, to }) => to - from > JOINED_MS)
      .sort((a, b) => a.from - b.from);
    shown.forEach(({ box, from, to }, i) => {
      const lengthMs = Math.min(EASE_MS, (to - from) / 2);
      this.#moves.push({ startMs: from > 0 ? from : -lengthMs, lengthMs, to: windowOf(box, crop) });
      const nextMs = shown[i + 1]?.from ?? lengthOf(segments);
      if (nextMs - to > JOINED_MS) this.#moves.push({ startMs: to - lengthMs, lengthMs, to: WHOLE });
    });
  }

  /** The view for an output of this size, and whether its zoom is changing. */
  at(ms: number, { width, height }: Size): { view: ZoomView; isMoving: boolean } {
    const index = this.#moves.findLastIndex(({ startMs }) => startMs < ms);
    if (index < 0) return { view: UNZOOMED, isMoving: false };
    const [{ startMs, lengthMs, to }, from = WHOLE] = [this.#moves[index]!, this.#moves[index - 1]?.to];
    const isMoving = ms < startMs + lengthMs;
    const share = isMoving ? ease((ms - startMs) / lengthMs) : 1;
    const [x, y, side] = (['x', 'y', 'side'] as const).map(
      (key) => to[key] + (1 - share) * (from[key] - to[key]),
    );
    return { view: { zoom: 1 / side!, x: (x! * width) / side!, y: (y! * height) / side! }, isMoving };
  }
}
