import { enclose, intersect, type Rect } from '../../screen-data/geometry.js';

/** Rectangles fewer rows apart than this are fetched as one. Lower makes more requests, higher more pixels. */
export const MERGE_ROWS = 16;

/** Covers the parts of `rects` inside `area` with a few strips, top to bottom, that share no row. */
export function mergeIntoStrips(rects: readonly Rect[], area: Rect): Rect[] {
  const strips: Rect[] = [];
  for (const rect of rects.flatMap((each) => intersect(each, area) ?? []).sort((a, b) => a.y - b.y)) {
    const last = strips.at(-1);
    if (last && rect.y < last.y + last.height + MERGE_ROWS) strips[strips.length - 1] = enclose(last, rect);
    else strips.push(rect);
  }
  return strips;
}

/** A rectangle of the whole width for each run of flagged rows. */
export function rectsOfRows(rows: Uint8Array, width: number): Rect[] {
  const rects: Rect[] = [];
  for (let y = rows.indexOf(1); y >= 0;) {
    const next = rows.indexOf(0, y);
    const bottom = next < 0 ? rows.length : next;
    rects.push({ x: 0, y, width, height: bottom - y });
    y = rows.indexOf(1, bottom);
  }
  return rects;
}

/** One flag per row, set where a rectangle lies. */
export function rowsOfRects(rects: readonly Rect[], height: number): Uint8Array {
  const rows = new Uint8Array(height);
  for (const rect of rects) rows.fill(1, rect.y, rect.y + rect.height);
  return rows;
}
