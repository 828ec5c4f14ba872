import { usageError } from '../../../../messages/errors.js';
import { formatRect } from '../../../../screen-data/geometry.js';
import type { WindowInfo } from '../../screen.js';
import { matchWindow, notShowing } from '../../window-match.js';
import { atom, readTypedProperty } from '../atoms.js';
import { unlessRefused, type XConnection } from '../connection.js';
import { openRedirection } from '../extensions.js';
import { decodeCompoundText } from './compound-text.js';
import {
  childrenOf,
  clientWindow,
  formatWindowId,
  isShowing,
  managedState,
  readWindow,
  readWindows,
  type XWindow,
} from './tree.js';

const WM_NAME = 39;
const LATIN_1_STRING = 31;

interface Candidate extends XWindow {
  title: string;
  isShowing: boolean;
}

export function readTitle(x: XConnection, id: number): string {
  const title = unlessRefused(
    () => readTypedProperty(x, id, atom(x, '_NET_WM_NAME')) ?? readTypedProperty(x, id, WM_NAME),
  );
  if (!title) return '';
  const { type, bytes } = title;
  if (type === atom(x, 'COMPOUND_TEXT')) return decodeCompoundText(bytes, type);
  return bytes.toString(type === LATIN_1_STRING ? 'latin1' : 'utf8');
}

function describe(x: XConnection, window: XWindow): Candidate {
  return { ...window, title: readTitle(x, window.id), isShowing: isShowing(x, window) };
}

/** The windows that a user would count as open. Toolkits also keep unmapped ones, named after the program. */
export function openWindows(x: XConnection): Candidate[] {
  const clients = childrenOf(x, x.screen.root).map((id) => clientWindow(x, id));
  return readWindows(x, clients)
    .filter(({ id, isViewable }) => isViewable || managedState(x, id))
    .map((window) => describe(x, window));
}

/** By id, else by its whole title, else by a part of it, in any letter case. */
export function findWindow(x: XConnection, wanted: string): WindowInfo | undefined {
  const byId = /^(0x[0-9a-f]{1,8}|\d{1,9})$/i.test(wanted) ? readWindow(x, Number(wanted)) : undefined;
  const window = byId
    ? describe(x, byId)
    : matchWindow(openWindows(x), wanted, ({ id }) => formatWindowId(id));
  const { id, title, rect } = window;
  if (!window.isShowing) throw notShowing(title || wanted);
  // The root window is the whole desktop, with all that is on it.
  if (id === x.screen.root) return undefined;
  if (openRedirection(x)) return { id, title, rect };
  throw usageError(
    'This X server lacks Composite, DAMAGE or XFIXES, so a window cannot be had without what covers it. ' +
      `Start the server with those extensions, or film the window's place with --area ${formatRect(rect)}.`,
  );
}
