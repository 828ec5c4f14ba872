import { subtract, type Rect } from '../../../../screen-data/geometry.js';
import type { XConnection } from '../connection.js';
import {
  childrenOf,
  clientWindow,
  managedState,
  readWindow,
  readWindows,
  readWord,
  withBorder,
  type XWindow,
} from './tree.js';

/** What lies above a window on the screen. */
export interface Stack {
  /** Its own menus, tooltips and dialogs, from the bottom up. */
  popups: XWindow[];
  /** The top-level windows that hold it and those. */
  ownTopLevels: number[];
  /** Where all other windows above it are, and where its ancestors cut it off. */
  covers: Rect[];
}

/** Whether `window` belongs with the windows in `own`, which are all of one program. */
export function isPopupOf(x: XConnection, window: XWindow, own: readonly number[]): boolean {
  // The high bits of an id name the connection that made the window.
  if (((window.id ^ own[0]!) & ~x.screen.idMask) !== 0) return false;
  const owner = readWord(x, window.id, 'WM_TRANSIENT_FOR');
  if (owner && own.includes(owner)) return true;
  // Many menus name no owner, or a hidden helper window. One that names another real window is that window's.
  return window.isOverrideRedirect && !(owner && managedState(x, owner));
}

export function siblingsAbove(x: XConnection, id: number, parent: number): XWindow[] {
  const siblings = childrenOf(x, parent);
  return readWindows(x, siblings.slice(siblings.indexOf(id) + 1)).filter(({ isViewable }) => isViewable);
}

/** `ancestry` is the window and its ancestors. */
export function readStack(x: XConnection, window: XWindow, ancestry: readonly number[]): Stack {
  const { root } = x.screen;
  const parents = ancestry.slice(1);
  const covers = [
    ...readWindows(x, [...parents, root]).flatMap(({ rect }) => subtract(window.rect, [rect])),
    // A window manager with tabs stacks several programs in one frame.
    ...parents.flatMap((parent, i) => siblingsAbove(x, ancestry[i]!, parent).map(withBorder)),
  ];
  const stack: Stack = { popups: [], ownTopLevels: ancestry.slice(-1), covers };
  // If the window is a frame, the popups of its own connection are the window manager's, and show other programs.
  const own = [clientWindow(x, window.id), ...ancestry];
  for (const topLevel of siblingsAbove(x, ancestry.at(-1)!, root)) {
    const id = clientWindow(x, topLevel.id);
    const client = id === topLevel.id ? topLevel : readWindow(x, id);
    if (client?.isViewable && isPopupOf(x, client, own)) {
      own.push(id);
      stack.popups.push(client);
      stack.ownTopLevels.push(topLevel.id);
    } else stack.covers.push(withBorder(topLevel));
  }
  return stack;
}
