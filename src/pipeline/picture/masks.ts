import { intersect, type Rect } from '../../screen-data/geometry.js';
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
