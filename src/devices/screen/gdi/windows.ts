/* Top-level windows on Windows. */
import koffi from 'koffi';
import type { Point } from '../../../screen-data/geometry.js';
import { lazy, loadLibrary, type Pointer } from '../../system/native/library.js';
import type { WindowInfo, WindowView } from '../screen.js';
import { matchWindow, notShowing } from '../window-match.js';
import { withDpiAwareness, type Handle } from './win32.js';

const GW_HWNDNEXT = 2;
const GA_ROOTOWNER = 3;
/** A cloaked window is on another virtual desktop, or is a store app that is not running. */
const DWMWA_CLOAKED = 14;
const MAX_TITLE = 512;
/** The walk could go round for ever while windows change their order. */
const MAX_WINDOWS = 10_000;

/** A window's handle fits in 32 bits, and so in a number. */
export const windowCalls = lazy(() => {
  const bind = loadLibrary('user32.dll');
  const ask = (name: string) => bind<(window: number) => number>(`int ${name}(intptr_t)`);
  const related = (name: string) =>
    bind<(window: number, how: number) => number>(`intptr_t ${name}(intptr_t, unsigned int)`);
  const fill = (name: string) =>
    bind<(window: number, result: Pointer) => number>(`int ${name}(intptr_t, void *)`);
  return {
    top: bind<(parent: null) => number>('intptr_t GetTopWindow(void *)'),
    sibling: related('GetWindow'),
    ancestor: related('GetAncestor'),
    atPoint: koffi
      .load('user32.dll')
      .func('WindowFromPoint', 'intptr_t', [koffi.struct({ x: 'int', y: 'int' })]) as (
      point: Point,
    ) => number,
    exists: ask('IsWindow'),
    isVisible: ask('IsWindowVisible'),
    isMinimised: ask('IsIconic'),
    isHung: ask('IsHungAppWindow'),
    title: bind<(window: number, text: Pointer, room: number) => number>(
      'int GetWindowTextW(intptr_t, void *, int)',
    ),
    clientRect: fill('GetClientRect'),
    toScreen: fill('ClientToScreen'),
    print: bind<(window: number, to: Handle, flags: number) => number>(
      'int PrintWindow(intptr_t, void *, unsigned int)',
    ),
    getDC: bind<(window: number) => Handle>('void *GetDC(intptr_t)'),
    releaseDC: bind<(window: number, context: Handle) => number>('int ReleaseDC(intptr_t, void *)'),
    attribute: loadLibrary('dwmapi.dll')<
      (window: number, which: number, value: Pointer, bytes: number) => number
    >('int DwmGetWindowAttribute(intptr_t, uint32_t, void *, uint32_t)'),
  };
});

/** Of its client area. */
export function locateWindow(id: number): WindowView {
  const { exists, isVisible, isMinimised, attribute, clientRect, toScreen } = windowCalls();
  if (!exists(id)) return 'closed';
  const [isCloaked, rect] = [new Uint32Array(1), new Int32Array(4)];
  attribute(id, DWMWA_CLOAKED, isCloaked, isCloaked.byteLength);
  withDpiAwareness(() => clientRect(id, rect) && toScreen(id, rect));
  const [x = 0, y = 0, width = 0, height = 0] = rect;
  return isVisible(id) && !isMinimised(id) && !isCloaked[0] && width * height > 0
    ? { x, y, width, height }
    : 'hidden';
}

export function isWindowAt(id: number, { x, y }: Point): boolean {
  const { ancestor, atPoint } = windowCalls();
  return (
    ancestor(
      withDpiAwareness(() => atPoint({ x, y })),
      GA_ROOTOWNER,
    ) === ancestor(id, GA_ROOTOWNER)
  );
}

function openWindows(): { id: number; title: string; isShowing: boolean }[] {
  const { top, sibling, isVisible, title } = windowCalls();
  const ids = new Set<number>();
  for (let id = top(null), left = MAX_WINDOWS; id && left > 0; id = sibling(id, GW_HWNDNEXT), left--)
    if (isVisible(id)) ids.add(id);
  const text = Buffer.alloc(2 * MAX_TITLE);
  return [...ids].map((id) => ({
    id,
    title: text.toString('utf16le', 0, 2 * title(id, text, MAX_TITLE)),
    isShowing: typeof locateWindow(id) !== 'string',
  }));
}

/** Values for `--window`. */
export const listWindows = (): string[] =>
  openWindows().flatMap(({ id, title, isShowing }) => (title && isShowing ? [String(id)] : []));

export function findWindow(wanted: string): WindowInfo {
  const { id, title } = matchWindow(openWindows(), wanted, (each) => String(each.id));
  const rect = locateWindow(id);
  if (typeof rect === 'string') throw notShowing(title);
  return { id, title, rect };
}
