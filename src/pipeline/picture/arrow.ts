/* A white arrow with a black edge, sharp at any size. */
import { clamp, type Point } from '../../screen-data/geometry.js';
import type { CursorShape } from '../../screen-data/pixels.js';

/** In pixels at size 1, from the tip. */
// prettier-ignore
const OUTLINE: Point[] = [
  { x: 0, y: 0 }, { x: 12, y: 12 }, { x: 7.2, y: 12.3 }, { x: 10, y: 18.4 }, { x: 7.2, y: 19.6 }, { x: 4.4, y: 13.4 },
  { x: 0, y: 17 },
];
const EXTENT = { width: 13, height: 21 };
const EDGE_WIDTH = 1.2;

/** Negative inside the outline. */
function distanceToOutline({ x, y }: Point): number {
  let [least, isInside] = [Infinity, false];
  OUTLINE.forEach((a, i) => {
    const b = OUTLINE[(i + 1) % OUTLINE.length]!;
    const [dx, dy] = [b.x - a.x, b.y - a.y];
    const along = clamp(((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy), 0, 1);
    least = Math.min(least, Math.hypot(x - a.x - along * dx, y - a.y - along * dy));
    if (a.y > y !== b.y > y && x < a.x + ((y - a.y) * dx) / dy) isInside = !isInside;
  });
  return isInside ? -least : least;
}

export function arrowShape(size: number): CursorShape {
  const [width, height] = [Math.ceil(EXTENT.width * size) + 2, Math.ceil(EXTENT.height * size) + 2];
  const pixels = Uint32Array.from({ length: width * height }, (_, i) => {
    const distance =
      size * distanceToOutline({ x: ((i % width) - 0.5) / size, y: (Math.floor(i / width) - 0.5) / size });
    const [alpha, white] = [0, EDGE_WIDTH * size].map((inset) =>
      Math.round(255 * clamp(0.5 - distance - inset, 0, 1)),
    );
    return (alpha! << 24) | (0x010101 * white!);
  });
  return { width, height, hotspot: { x: 1, y: 1 }, pixels };
}
