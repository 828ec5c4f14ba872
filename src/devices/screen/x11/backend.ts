import { KrutError } from '../../../messages/errors.js';
import type { OpenRequest, ScreenBackend } from '../backend.js';
import type { Desktop, ScreenSource, WaitLimit } from '../screen.js';
import { unlessRefused, XConnection } from './connection.js';
import { diagnoseX11 } from './diagnosis.js';
import { openRedirection } from './extensions.js';
import { LayoutReader } from './layout.js';
import { pickOnScreen } from './picker.js';
import { X11Pointer } from './pointer-source.js';
import { X11Screen } from './screen-source.js';
import { findWindow } from './window/find.js';
import { readWindow } from './window/tree.js';
import { X11Window } from './window/window-source.js';
import { pair } from './wire.js';

export const readX11Desktop = (): Desktop => XConnection.use((x) => new LayoutReader(x).read());

function openScreen({ area, window }: OpenRequest, isWaitOver: WaitLimit): ScreenSource {
  const x = new XConnection(isWaitOver);
  if (!window) return new X11Screen(x, area);
  const [extensions, found] = [openRedirection(x), readWindow(x, window.id)];
  const source = extensions && found && unlessRefused(() => new X11Window(x, extensions, found));
  if (source) return source;
  x.close();
  throw new KrutError('The window was closed before it could be captured. Open it again.');
}

export const x11Backend: ScreenBackend = {
  // It is the last choice, and its error says that there is no display.
  suits: () => true,
  readsX11: true,
  diagnose: diagnoseX11,
  access: () => Promise.resolve({ hasPointer: true, desktop: readX11Desktop }),
  openScreen,
  openPointer: (isWaitOver) => new X11Pointer(new XConnection(isWaitOver)),
  hasKeys: true,
  hasFrame: true,
  findWindow: (wanted) => XConnection.use((x) => findWindow(x, wanted)),
  findTerminal: async (...args) =>
    (await import('./terminal/terminal-window.js')).findTerminalWindow(...args),
  pick: pickOnScreen,
  picksWindows: true,
};

/** Before version 23.1 XWayland had no extension of its own, and can be detected only by its monitor names. */
export const isXWayland = (): boolean =>
  XConnection.use(
    (x) =>
      x.extension('XWAYLAND', { body: [pair(1, 0)] }) !== undefined ||
      new LayoutReader(x).read().monitors.some(({ name }) => name.startsWith('XWAYLAND')),
  );
