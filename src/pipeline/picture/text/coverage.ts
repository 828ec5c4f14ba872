/* Fills outlines with anti-aliasing. */
import type { Point, Rect } from '../../../screen-data/geometry.js';

/** Each row of pixels is measured along this many lines. Across, the measure is exact. */
const LINES_PER_ROW = 8;

/** How much of each pixel in a rectangle a shape covers, from 0 to 1. */
export interface Coverage extends Rect {
  shares: Float32Array;
}

/** Where the contours cross the line at `y`, from left to right, and whether downwards (1) or upwards (-1). */
function crossings(contours: readonly Point[][], y: number): { x: number; turn: number }[] {
  const found = [];
  for (const points of contours) {
    let from = points.at(-1)!;
    for (const to of points) {
      if (from.y <= y !== to.y <= y)
        found.push({
          x: from.x + ((to.x - from.x) * (y - from.y)) / (to.y - from.y),
          turn: Math.sign(to.y - from.y),
        });
      from = to;
    }
  }
  return found.sort((a, b) => a.x - b.x);
}

function extent(values: number[]): [start: number, length: number] {
  if (values.length === 0) return [0, 0];
  const start = Math.floor(Math.min(...values));
  return [start, Math.ceil(Math.max(...values)) - start];
}

/** By the non-zero winding rule, since the contours of a glyph may overlap. */
export function fillOutline(contours: readonly Point[][]): Coverage {
  const points = contours.flat();
  const [x, width] = extent(points.map((point) => point.x));
  const [y, height] = extent(points.map((point) => point.y));
  const shares = new Float32Array(width * height);
  for (let line = 0; line < height * LINES_PER_ROW; line++) {
    const row = Math.floor(line / LINES_PER_ROW) * width;
    let [winding, left] = [0, 0];
    for (const crossing of crossings(contours, y + (line + 0.5) / LINES_PER_ROW)) {
      const right = crossing.x - x;
      for (let column = Math.floor(left); winding !== 0 && column < right; column++)
        shares[row + column]! += (Math.min(right, column + 1) - Math.max(left, column)) / LINES_PER_ROW;
      winding += crossing.turn;
      left = right;
    }
  }
  return { x, y, width, height, shares };
}
