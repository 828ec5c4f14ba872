import { formatSize, type Rect } from '../../../screen-data/geometry.js';
import type { Patch } from '../../../screen-data/pixels.js';
import { patchesOf } from '../frame-patches.js';
import type { Desktop, ScreenSource, WindowInfo, WindowTracker } from '../screen.js';
import { CaptureBitmap } from './capture-bitmap.js';
import { isWindowAt, locateWindow, windowCalls } from './windows.js';

const HELD = 'The window does not answer. Its last picture is held.';

/** One window's client area, without what covers it. */
export class GdiWindow implements ScreenSource {
  readonly method = 'GDI (a window)';
  warning: string | undefined;
  #rect: Rect;
  #bitmap: CaptureBitmap | undefined;

  readonly window: WindowTracker = {
    locate: () => {
      const view = locateWindow(this.info.id);
      if (typeof view !== 'string') this.#rect = view;
      return view;
    },
    isOnTopAt: (point) => isWindowAt(this.info.id, point),
  };

  constructor(
    private readonly info: WindowInfo,
    private readonly layout: Desktop,
  ) {
    this.#rect = info.rect;
  }

  desktop(): Desktop {
    return this.layout;
  }

  takeChanges(): undefined {
    return undefined;
  }

  grab(rects: readonly Rect[]): Patch[] {
    const [{ id }, rect] = [this.info, this.#rect];
    if (!this.#bitmap || formatSize(this.#bitmap.size) !== formatSize(rect)) {
      this.close();
      this.#bitmap = new CaptureBitmap(rect);
    }
    // Printing a window that hangs would hang too.
    this.warning = !windowCalls().isHung(id) && this.#bitmap.copyWindow(id) ? undefined : HELD;
    return this.warning ? [] : patchesOf([{ rect, bytes: this.#bitmap.bytes }], rects);
  }

  close(): void {
    this.#bitmap?.close();
    this.#bitmap = undefined;
  }
}
