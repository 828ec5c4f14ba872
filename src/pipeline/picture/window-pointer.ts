import type { Point } from '../../screen-data/geometry.js';
import type { OverlayInput } from './overlays/overlay.js';

type PointerInput = Pick<OverlayInput, 'pointer' | 'clicks'>;

/** Leaves out the pointer and the clicks where they are on a window that covers the captured one. */
export function withinWindow(
  input: PointerInput,
  window?: { isOnTopAt(point: Point): boolean },
): PointerInput {
  if (!window) return input;
  const { pointer, clicks } = input;
  return {
    pointer: pointer.position && window.isOnTopAt(pointer.position) ? pointer : { position: undefined },
    clicks: clicks.filter((click) => window.isOnTopAt(click)),
  };
}
