import { PIXEL_BYTES, type Picture } from '../../formats/codecs/picture.js';
import { bufferOf, copyInto } from '../../formats/io/copy.js';
import type { Point, Rect } from '../../screen-data/geometry.js';

/** Copies a rectangle of one picture into another, with its corner at `to`. It must lie inside both. */
export function copyRect(source: Picture, { x, y, width, height }: Rect, target: Picture, to: Point): void {
  const bytes = bufferOf(target.pixels);
  // Whole rows lie end to end on both sides, so that one call covers them all.
  const rows = width === source.width && width === target.width ? height : 1;
  for (let row = 0; row < height; row += rows) {
    const from = PIXEL_BYTES * ((y + row) * source.width + x);
    const line = source.pixels.subarray(from, from + PIXEL_BYTES * width * rows);
    copyInto(bytes, PIXEL_BYTES * ((to.y + row) * target.width + to.x), line);
  }
}
