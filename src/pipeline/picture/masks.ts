import { clip, intersect, moveBy, type Rect } from '../../screen-data/geometry.js';
import { blacken, type Patch } from '../../screen-data/pixels.js';

/** Blacks out parts of the desktop in freshly grabbed patches, before anything else sees them. */
export function applyMasks(patches: Patch[], masks: readonly Rect[] = []): Patch[] {
  for (const patch of patches) {
    for (const mask of masks) {
      const part = intersect(patch, mask);
      if (part) blacken(patch, part);
    }
  }
  return patches;
}

/** What masks hid of a window at `start` stays hidden once that has moved to `area`. */
export const withWindowMasks = (masks: readonly Rect[], start: Rect, area: Rect): Rect[] => [
  ...masks,
  ...clip(masks, [start]).map((rect) => moveBy(rect, area.x - start.x, area.y - start.y)),
];
