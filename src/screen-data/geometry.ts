export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

export interface Rect extends Point, Size {}

export const clamp = (value: number, min: number, max: number): number => Math.max(min, Math.min(max, value));

export function intersect(a: Rect, b: Rect): Rect | undefined {
  const x = Math.max(a.x, b.x);
  const y = Math.max(a.y, b.y);
  const width = Math.min(a.x + a.width, b.x + b.width) - x;
  const height = Math.min(a.y + a.height, b.y + b.height) - y;
  return width > 0 && height > 0 ? { x, y, width, height } : undefined;
}

/** The smallest rectangle that holds both. */
export function enclose(a: Rect, b: Rect): Rect {
  const x = Math.min(a.x, b.x);
  const y = Math.min(a.y, b.y);
  const right = Math.max(a.x + a.width, b.x + b.width);
  return { x, y, width: right - x, height: Math.max(a.y + a.height, b.y + b.height) - y };
}

export const sameRect = (a: Rect, b: Rect): boolean =>
  a.x === b.x && a.y === b.y && a.width === b.width && a.height === b.height;

/** What is left of `rect` outside all `holes`, as rectangles that do not overlap. */
export function subtract(rect: Rect, holes: readonly Rect[]): Rect[] {
  const cut = (from: Rect, hole: Rect): Rect[] => {
    const gone = intersect(from, hole);
    if (!gone) return [from];
    const bottom = gone.y + gone.height;
    const right = gone.x + gone.width;
    return [
      { ...from, height: gone.y - from.y },
      { ...from, y: bottom, height: from.y + from.height - bottom },
      { ...gone, x: from.x, width: gone.x - from.x },
      { ...gone, x: right, width: from.x + from.width - right },
    ].filter(({ width, height }) => width > 0 && height > 0);
  };
  return holes.reduce((left, hole) => left.flatMap((part) => cut(part, hole)), [rect]);
}

/** What is left of `rects` outside all `holes`. */
export const without = (rects: readonly Rect[], holes: readonly Rect[]): Rect[] =>
  rects.flatMap((rect) => subtract(rect, holes));

/** The parts of `rects` that lie in `areas`. */
export const clip = (rects: readonly Rect[], areas: readonly Rect[]): Rect[] =>
  rects.flatMap((rect) => areas.flatMap((area) => intersect(rect, area) ?? []));

export const contains = ({ x, y, width, height }: Rect, point: Point): boolean =>
  point.x >= x && point.x < x + width && point.y >= y && point.y < y + height;

export const moveBy = ({ x, y, width, height }: Rect, dx: number, dy: number): Rect => ({
  x: x + dx,
  y: y + dy,
  width,
  height,
});

/** `rect`, moved the least that puts it inside `bounds`. One that is too large goes to the top left. */
export function keepInside(rect: Rect, bounds: Rect): Rect {
  const x = clamp(rect.x, bounds.x, bounds.x + bounds.width - rect.width);
  return { ...rect, x, y: clamp(rect.y, bounds.y, bounds.y + bounds.height - rect.height) };
}

export const formatSize = ({ width, height }: Size): string => `${width}x${height}`;

export const formatRect = (rect: Rect): string =>
  `${formatSize(rect)}+${rect.x}+${rect.y}`.replaceAll('+-', '-');

/** The largest size of the same shape that fits in `box`. */
export function fitWithin({ width, height }: Size, box: Size): Size {
  const factor = Math.min(box.width / width, box.height / height);
  return { width: Math.max(1, Math.round(width * factor)), height: Math.max(1, Math.round(height * factor)) };
}

/** `size` shrunk by a factor, or to fit another size. It never grows. */
export function outputSize({ width, height }: Size, scale: number | Size = 1): Size {
  const box = typeof scale === 'number' ? { width: width * scale, height: height * scale } : scale;
  return fitWithin(
    { width, height },
    { width: Math.min(width, box.width), height: Math.min(height, box.height) },
  );
}
