/* Turns the logical pixels that slurp prints into desktop pixels. They differ on a scaled monitor, and beside one. */
import { rectangle, type GivenRect } from '../../config/values.js';
import { usageError } from '../../messages/errors.js';
import { enclose, intersect, type Rect } from '../../screen-data/geometry.js';
import type { Desktop } from './screen.js';

/** The parts of a logical rectangle on each monitor, rounded outwards. */
function partsOf(rect: Rect, { monitors, logicalRects = [] }: Desktop, hasMargin: boolean): Rect[] {
  return logicalRects.flatMap((logical, i) => {
    const [monitor, part] = [monitors[i]!, intersect(rect, logical)];
    if (!part) return [];
    const [across, down] = [monitor.width / logical.width, monitor.height / logical.height];
    // A fractional scale is known only from the logical size, which is rounded to a whole logical pixel.
    const isExact = Number.isInteger(across) && across === down;
    const margin = hasMargin && !isExact ? Math.ceil(Math.max(across, down)) : 0;
    const toX = (x: number): number => monitor.x + ((x - logical.x) * monitor.width) / logical.width;
    const toY = (y: number): number => monitor.y + ((y - logical.y) * monitor.height) / logical.height;
    const [x, y] = [Math.floor(toX(part.x)) - margin, Math.floor(toY(part.y)) - margin];
    const width = Math.ceil(toX(part.x + part.width)) + margin - x;
    const height = Math.ceil(toY(part.y + part.height)) + margin - y;
    return intersect({ x, y, width, height }, monitor) ?? [];
  });
}

const onNoMonitor = (what: string, rect: GivenRect): Error =>
  usageError(`The ${what} "${rectangle.format(rect)}" is on no monitor. Select it again with slurp.`);

const plain = ({ x, y, width, height }: Rect): Rect => ({ x, y, width, height });

/** Undefined for a logical area that is on no monitor. */
export function areaInPixels(area: GivenRect, desktop: Desktop): Rect | undefined {
  if (!area.isLogical || !desktop.logicalRects) return plain(area);
  const parts = partsOf(area, desktop, false);
  return parts.length > 0 ? parts.reduce(enclose) : undefined;
}

export function placeArea(area: GivenRect, desktop: Desktop): Rect {
  const placed = areaInPixels(area, desktop);
  if (!placed) throw onNoMonitor('area', area);
  return placed;
}

/** A logical mask that is on no monitor was made for another layout, so what it was to hide may be anywhere. */
export const placeMasks = (masks: readonly GivenRect[] | undefined, desktop: Desktop): Rect[] | undefined =>
  masks?.flatMap((mask) => {
    if (!mask.isLogical || !desktop.logicalRects) return plain(mask);
    const parts = partsOf(mask, desktop, true);
    if (parts.length === 0) throw onNoMonitor('mask', mask);
    return parts;
  });
