import { KrutError } from '../../../messages/errors.js';
import type { ScreenBackend } from '../backend.js';
import type { Desktop } from '../screen.js';
import { CaptureBitmap } from './capture-bitmap.js';
import { readDesktop } from './layout.js';
import { GdiPointer } from './pointer-source.js';
import { GdiScreen } from './screen-source.js';
import { GdiWindow } from './window-source.js';
import { findWindow, listWindows } from './windows.js';

const noScreen = (): KrutError =>
  new KrutError(
    'Windows does not hand over the screen. Run this on an unlocked desktop, and not as a service or over SSH.',
    'no-display',
  );

function requireDesktop(): Desktop {
  const desktop = readDesktop();
  if (!desktop) throw noScreen();
  return desktop;
}

/** Throws unless a pixel can be copied from the screen. */
function checkCapture(): void {
  if (process.platform !== 'win32')
    throw new KrutError('The gdi source works only on Windows. Use --source auto.', 'no-display');
  const { monitors } = requireDesktop();
  const bitmap = new CaptureBitmap({ width: 1, height: 1 });
  const isCopied = bitmap.copyFrom(monitors[0]!);
  bitmap.close();
  if (!isCopied) throw noScreen();
}

let hasCaptured = false;

/** Once it has worked it stays the choice, so that locking the screen does not change the source. */
function canCapture(): boolean {
  try {
    if (!hasCaptured) checkCapture();
    hasCaptured = true;
  } catch {
    // The next source in the table is tried, and `--source gdi` shows the cause.
  }
  return hasCaptured;
}

export const gdiBackend: ScreenBackend = {
  suits: canCapture,
  access: () =>
    new Promise((resolve) => {
      checkCapture();
      resolve({ hasPointer: true, desktop: requireDesktop });
    }),
  openScreen: ({ area, window }) =>
    window ? new GdiWindow(window, requireDesktop()) : new GdiScreen(area, requireDesktop()),
  findWindow,
  listWindows,
  openPointer: () => new GdiPointer(),
};
