/* Questions about the tree of windows. Any window may be destroyed at any moment, so none of them throws for that. */
import type { Point, Rect } from '../../../../screen-data/geometry.js';
import { atom, readProperty } from '../atoms.js';
import { unlessRefused, type XConnection } from '../connection.js';
import { pair, readRect } from '../wire.js';

const CHANGE_WINDOW_ATTRIBUTES = 2;
const GET_WINDOW_ATTRIBUTES = 3;
const GET_GEOMETRY = 14;
const QUERY_TREE = 15;
const GET_SELECTION_OWNER = 23;
const TRANSLATE_COORDINATES = 40;
const EVENT_MASK = 0x800;
const INPUT_OUTPUT = 1;
const VIEWABLE = 2;
/** Window managers wrap a program's window in a frame or two. */
const MAX_FRAME_DEPTH = 4;

export const EVENTS = { structure: 0x20000, substructure: 0x80000, property: 0x400000 };

export interface XWindow {
  id: number;
  /** On the desktop, without the border. */
  rect: Rect;
  borderWidth: number;
  depth: number;
  /** It has pixels, and it and all its ancestors are mapped. Other windows may still cover it. */
  isViewable: boolean;
  /** It bypasses the window manager, as menus and tooltips do. */
  isOverrideRedirect: boolean;
}

export const formatWindowId = (id: number): string => `0x${id.toString(16)}`;

/** Those of the windows that still exist, in one round trip. */
export function readWindows(x: XConnection, ids: readonly number[]): XWindow[] {
  const cookies = ids.map((id) => [
    x.begin({ opcode: GET_WINDOW_ATTRIBUTES, body: [id] }),
    x.begin({ opcode: GET_GEOMETRY, body: [id] }),
    x.begin({ opcode: TRANSLATE_COORDINATES, body: [id, x.screen.root, 0] }),
  ]);
  return ids.flatMap((id, i) => {
    const [attributes, geometry, origin] = cookies[i]!.map((each) => unlessRefused(() => x.collect(each)));
    if (!attributes || !geometry || !origin) return [];
    return {
      id,
      rect: { ...readRect(geometry, 12), x: origin.readInt16LE(12), y: origin.readInt16LE(14) },
      borderWidth: geometry.readUInt16LE(20),
      depth: geometry[1]!,
      isViewable: attributes[26] === VIEWABLE && attributes.readUInt16LE(12) === INPUT_OUTPUT,
      isOverrideRedirect: attributes[27] === 1,
    };
  });
}

export const readWindow = (x: XConnection, id: number): XWindow | undefined => readWindows(x, [id])[0];

export const withBorder = ({ rect, borderWidth }: XWindow): Rect => ({
  x: rect.x - borderWidth,
  y: rect.y - borderWidth,
  width: rect.width + 2 * borderWidth,
  height: rect.height + 2 * borderWidth,
});

const queryTree = (x: XConnection, id: number): Buffer | undefined =>
  unlessRefused(() => x.request({ opcode: QUERY_TREE, body: [id] }));

/** From the bottom of the stack to the top. */
export function childrenOf(x: XConnection, id: number): number[] {
  const reply = queryTree(x, id);
  return Array.from({ length: reply?.readUInt16LE(16) ?? 0 }, (_, i) => reply!.readUInt32LE(32 + 4 * i));
}

/** The window, its parent, and so on up to its top-level window, which is a child of the root. */
export function ancestryOf(x: XConnection, id: number): number[] {
  const parent = queryTree(x, id)?.readUInt32LE(12);
  return !parent || parent === x.screen.root ? [id] : [id, ...ancestryOf(x, parent)];
}

/** The top-level window that a click on this point would go to, or 0. */
export function topLevelAt(x: XConnection, point: Point): number {
  const { root } = x.screen;
  return x
    .request({ opcode: TRANSLATE_COORDINATES, body: [root, root, pair(point.x, point.y)] })
    .readUInt32LE(8);
}

/** The first word of a property. */
export function readWord(x: XConnection, id: number, property: string): number | undefined {
  const value = unlessRefused(() => readProperty(x, id, atom(x, property)));
  return value && value.length >= 4 ? value.readUInt32LE(0) : undefined;
}

/** What the window manager has made of a window (ICCCM 4.1.3.1). Undefined for one that it does not manage. */
export function managedState(x: XConnection, id: number): 'normal' | 'iconic' | undefined {
  const state = readWord(x, id, 'WM_STATE');
  return state === 1 ? 'normal' : state === 3 ? 'iconic' : undefined;
}

/** Some window managers keep a minimised window mapped, for their previews. */
export const isShowing = (x: XConnection, window: XWindow): boolean =>
  window.isViewable && managedState(x, window.id) !== 'iconic';

/** The program's own window inside a top-level one, which may be a window manager's frame. */
export function clientWindow(x: XConnection, topLevel: number): number {
  for (let level = [topLevel], depth = 0; level.length > 0 && depth < MAX_FRAME_DEPTH; depth++) {
    const client = level.find((id) => managedState(x, id));
    if (client !== undefined) return client;
    level = level.flatMap((id) => childrenOf(x, id));
  }
  return topLevel;
}

export function hasCompositor(x: XConnection): boolean {
  const selection = atom(x, `_NET_WM_CM_S${x.screen.number}`);
  return x.request({ opcode: GET_SELECTION_OWNER, body: [selection] }).readUInt32LE(8) !== 0;
}

/** Replaces the events that this connection gets from a window. */
export function selectEvents(x: XConnection, id: number, mask: number): void {
  x.send({ opcode: CHANGE_WINDOW_ATTRIBUTES, body: [id, EVENT_MASK, mask] });
}
