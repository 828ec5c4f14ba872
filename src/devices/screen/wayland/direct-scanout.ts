/*
 * On a GPU, Mutter hands a full-screen window's buffer straight to the monitor, and then sends no frames to a stream in
 * shared memory (`before_stage_painted` in its monitor stream source). It does so only if that window is the topmost
 * (`find_scanout_candidate`). XWayland lets us put one transparent pixel above it.
 */
import { isXWayland } from '../x11/backend.js';
import { XConnection } from '../x11/connection.js';
import { LayoutReader } from '../x11/layout.js';
import { createOverlays, showOverlay } from '../x11/marker.js';

const TRANSPARENT = 0;

/** Returns a function that allows it again. Undefined if there is no XWayland. */
export function preventDirectScanout(): (() => void) | undefined {
  try {
    if (!isXWayland()) return undefined;
    const x = new XConnection();
    const { monitors } = new LayoutReader(x).read();
    createOverlays(x, monitors.length).forEach((window, i) =>
      showOverlay(x, window, { ...monitors[i]!, width: 1, height: 1 }, TRANSPARENT),
    );
    x.sync();
    return () => x.close();
  } catch {
    return undefined;
  }
}
