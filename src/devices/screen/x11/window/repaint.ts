import { clip, moveBy, subtract, type Rect } from '../../../../screen-data/geometry.js';
import type { XConnection } from '../connection.js';
import type { Drawable } from '../image-reader.js';
import { rectWords, type Request } from '../wire.js';
import { childrenOf, readWindows, withBorder, type XWindow } from './tree.js';

const CREATE_GC = 55;
const FREE_GC = 60;
const CLEAR_AREA = 61;
const POLY_FILL_RECTANGLE = 70;
const WITH_EXPOSURES = 1;

interface Repaint {
  /** They have a window and those inside it paint, as if they had just been uncovered. */
  requests: Request[];
  /** The borders of the inner windows, which that leaves out: the server itself keeps them painted. */
  borders: Rect[];
}

/** What it takes to have these rectangles of the desktop painted again. */
export function planRepaint(x: XConnection, window: XWindow, rects: readonly Rect[]): Repaint {
  const parts = clip(rects, [window.rect]);
  if (parts.length === 0) return { requests: [], borders: [] };
  const requests = parts.map((part) => ({
    opcode: CLEAR_AREA,
    detail: WITH_EXPOSURES,
    body: [window.id, ...rectWords(moveBy(part, -window.rect.x, -window.rect.y))],
  }));
  const children = readWindows(x, childrenOf(x, window.id)).filter(({ isViewable }) => isViewable);
  const borders = children.flatMap((child) => subtract(withBorder(child), [child.rect]));
  const inner = children.map((child) => planRepaint(x, child, parts));
  return {
    requests: [...requests, ...inner.flatMap((each) => each.requests)],
    borders: [...clip(borders, parts), ...inner.flatMap((each) => each.borders)],
  };
}

/** Fills these rectangles of the desktop with zeros, which is the colour that a new graphics context has. */
export function blank(x: XConnection, { id, origin }: Drawable, rects: readonly Rect[]): void {
  const gc = x.newId();
  x.send({ opcode: CREATE_GC, body: [gc, id, 0] });
  for (const rect of rects)
    x.send({ opcode: POLY_FILL_RECTANGLE, body: [id, gc, ...rectWords(moveBy(rect, -origin.x, -origin.y))] });
  x.send({ opcode: FREE_GC, body: [gc] });
}
