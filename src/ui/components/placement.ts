/* Where Ink has laid out a box. */
import type { DOMElement } from 'ink';
import type { Point, Rect } from '../../screen-data/geometry.js';

export function placeOf(element: DOMElement | null): Rect | undefined {
  const layout = element?.yogaNode?.getComputedLayout();
  if (!element || !layout) return undefined;
  const parent = placeOf(element.parentNode ?? null);
  return {
    x: layout.left + (parent?.x ?? 0),
    y: layout.top + (parent?.y ?? 0),
    width: layout.width,
    height: layout.height,
  };
}

function covers(element: DOMElement, { x, y }: Point): boolean {
  const rect = placeOf(element);
  return !!rect && x >= rect.x && x < rect.x + rect.width && y >= rect.y && y < rect.y + rect.height;
}

/** How many boxes lie around `element`. Undefined if it is not at `cell`, or one of them cuts it off there. */
export function depthAt(element: DOMElement | null, cell: Point): number | undefined {
  if (!element || !covers(element, cell)) return undefined;
  let depth = 0;
  for (let outer = element.parentNode; outer; outer = outer.parentNode, depth++)
    if (outer.style.overflow === 'hidden' && !covers(outer, cell)) return undefined;
  return depth;
}
