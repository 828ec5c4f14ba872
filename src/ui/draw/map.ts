import type { Desktop } from '../../pipeline/tools/desktop.js';
import { clamp, fitWithin, type Point, type Rect, type Size } from '../../screen-data/geometry.js';
import { joinCells, type Cell } from './ansi.js';

const [UP, DOWN, LEFT, RIGHT] = [1, 2, 4, 8];
/** By the directions in which a line leaves the cell. */
const LINES = ' │││─┘┐┤─└┌├─┴┬┼';

/** The cells of a box that the desktop takes. A cell is about twice as tall as it is wide. */
function cellsOfDesktop(bounds: Rect, size: Size): Rect {
  const fitted = fitWithin({ width: bounds.width, height: bounds.height / 2 }, size);
  return { ...fitted, x: (size.width - fitted.width) >> 1, y: (size.height - fitted.height) >> 1 };
}

/** The place on the desktop that is nearest to a cell of its map. */
export function pointOnMap(bounds: Rect, size: Size, cell: Point): Point {
  const cells = cellsOfDesktop(bounds, size);
  const along = (axis: keyof Point, side: keyof Size): number =>
    bounds[axis] +
    Math.round(clamp((cell[axis] - cells[axis]) / Math.max(1, cells[side] - 1), 0, 1) * bounds[side]);
  return { x: along('x', 'width'), y: along('y', 'height') };
}

/** The monitors as numbered boxes, with the area shaded and the pointer marked. */
export function drawMap(
  { bounds, monitors }: Desktop,
  area: Rect | undefined,
  pointer: Point | undefined,
  size: Size,
): string[] {
  const { x: left, y: top, ...fitted } = cellsOfDesktop(bounds, size);
  const column = (x: number): number =>
    left + Math.round(clamp((x - bounds.x) / bounds.width, 0, 1) * (fitted.width - 1));
  const row = (y: number): number =>
    top + Math.round(clamp((y - bounds.y) / bounds.height, 0, 1) * (fitted.height - 1));
  const boxOf = ({ x, y, width, height }: Rect) => ({
    x0: column(x),
    x1: column(x + width),
    y0: row(y),
    y1: row(y + height),
  });
  const boxes = monitors.map(boxOf);
  const shaded = area && boxOf(area);

  const cellAt = (x: number, y: number): Cell => {
    if (pointer && x === column(pointer.x) && y === row(pointer.y)) return ['●', 'pointer'];
    const isInside = (box: (typeof boxes)[number]): boolean =>
      x >= box.x0 && x <= box.x1 && y >= box.y0 && y <= box.y1;
    const style = shaded && isInside(shaded) ? 'cyan' : 'dim';
    let directions = 0;
    for (const { x0, x1, y0, y1 } of boxes.filter(isInside)) {
      if (x === x0 || x === x1) directions |= (y > y0 ? UP : 0) | (y < y1 ? DOWN : 0);
      if (y === y0 || y === y1) directions |= (x > x0 ? LEFT : 0) | (x < x1 ? RIGHT : 0);
    }
    const number = boxes.length > 1 ? boxes.findIndex(({ x0, y0 }) => x === x0 + 1 && y === y0) : -1;
    if (number >= 0 && number < 9) return [String(number + 1), 'plain'];
    return [directions ? LINES[directions]! : style === 'cyan' ? '░' : ' ', style];
  };
  return Array.from({ length: size.height }, (_, y) =>
    joinCells(Array.from({ length: size.width }, (_, x) => cellAt(x, y))),
  );
}
