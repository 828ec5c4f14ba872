/* Finds exactly which pixels a patch would change. `FrameBuffer` knows that only to the row. */
import { PIXEL_BYTES, type Picture } from '../../formats/codecs/picture.js';
import { bufferOf } from '../../formats/io/copy.js';
import { enclose, subtract, type Point, type Rect } from '../../screen-data/geometry.js';
import type { Patch } from '../../screen-data/pixels.js';

/** Changed pixels this close are one spot. It bridges a space or a colon in a line, and the gap between lines. */
const GAP = { x: 24, y: 8 };
/** One line of a large clock. Larger would take a few scrolling lines of a log for one. */
export const MAX_SPOT = { width: 400, height: 80 };
const MAX_SPOTS_IN_PATCH = 8;

/** A small group of changed pixels, and the rectangle of the desktop around them. */
export interface Spot extends Rect {
  pixelCount: number;
  /** A hash of the new pixels less that of the old, so the hashes of changes that cancel out add up to 0. */
  hash: number;
}

/** The area as it was before the patches, with no sprite where they lie. */
export interface Before {
  picture: Picture;
  origin: Point;
}

/** A row of a patch that differs: its place on the desktop, and its offsets in the patch and in the picture. */
interface Row extends Point {
  width: number;
  from: number;
  to: number;
}

function* changedRows({ picture, origin }: Before, patch: Patch, ignored: readonly Rect[]): Generator<Row> {
  const old = bufferOf(picture.pixels);
  for (const { x, y: top, width, height } of subtract(patch, ignored)) {
    const size = width * PIXEL_BYTES;
    for (let y = top; y < top + height; y++) {
      const from = (y - patch.y) * patch.stride + (x - patch.x) * PIXEL_BYTES;
      const to = ((y - origin.y) * picture.width + x - origin.x) * PIXEL_BYTES;
      if (patch.bytes.compare(old, to, to + size, from, from + size) !== 0) yield { x, y, width, from, to };
    }
  }
}

/** Whether the patch changes anything outside `ignored`. */
export const changesAny = (before: Before, patch: Patch, ignored: readonly Rect[]): boolean =>
  !changedRows(before, patch, ignored).next().done;

function hashOf(x: number, y: number, colour: number): number {
  const mixed = Math.imul(colour ^ Math.imul(x + (y << 16), 0x9e3779b1), 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35);
}

const isNear = (a: Rect, b: Rect): boolean =>
  Math.max(a.x - b.x - b.width, b.x - a.x - a.width) <= GAP.x &&
  Math.max(a.y - b.y - b.height, b.y - a.y - a.height) <= GAP.y;

/** Adds a spot, joined with all that are near it. Returns whether they are still small and few. */
function addSpot(spots: Spot[], spot: Spot): boolean {
  const near = spots.findIndex((other) => isNear(spot, other));
  if (near < 0)
    return (
      spots.push(spot) <= MAX_SPOTS_IN_PATCH && spot.width <= MAX_SPOT.width && spot.height <= MAX_SPOT.height
    );
  const other = spots.splice(near, 1)[0]!;
  const [pixelCount, hash] = [spot.pixelCount + other.pixelCount, (spot.hash + other.hash) | 0];
  return addSpot(spots, { ...enclose(spot, other), pixelCount, hash });
}

const lumaOf = (colour: number): number =>
  (2 * (colour >> 16) + 7 * ((colour >> 8) & 255) + (colour & 255)) / 10;

/**
 * What the patch changes outside `ignored`. Undefined, and soon, if that is more than a few small spots. With a
 * `tolerance`, for pictures that were compressed, only a larger step of luma counts, and only its direction is hashed.
 */
export function findSpots(
  before: Before,
  patch: Patch,
  ignored: readonly Rect[],
  tolerance = 0,
): Spot[] | undefined {
  const old = bufferOf(before.picture.pixels);
  const spots: Spot[] = [];
  for (const { x: left, y, width, from, to } of changedRows(before, patch, ignored)) {
    let run: Spot | undefined;
    for (let i = 0, x = left; i < width; i++, x++) {
      const was = old.readInt32LE(to + i * PIXEL_BYTES) & 0xffffff;
      const is = patch.bytes.readInt32LE(from + i * PIXEL_BYTES) & 0xffffff;
      if (was === is) continue;
      const step = tolerance && lumaOf(is) - lumaOf(was);
      if (Math.abs(step) < tolerance) continue;
      if (run && x - run.x - run.width > GAP.x) {
        if (!addSpot(spots, run)) return undefined;
        run = undefined;
      }
      run ??= { x, y, width: 0, height: 1, pixelCount: 0, hash: 0 };
      run.width = x + 1 - run.x;
      run.pixelCount++;
      run.hash =
        (run.hash + (step ? Math.sign(step) * hashOf(x, y, 0) : hashOf(x, y, is) - hashOf(x, y, was))) | 0;
    }
    if (run && !addSpot(spots, run)) return undefined;
  }
  return spots;
}
