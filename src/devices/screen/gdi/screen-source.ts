import { enclose, subtract, type Rect, type Size } from '../../../screen-data/geometry.js';
import { blacken, type Patch } from '../../../screen-data/pixels.js';
import { patchesOf } from '../frame-patches.js';
import type { Desktop, ScreenSource } from '../screen.js';
import { CaptureBitmap } from './capture-bitmap.js';
import { readDesktop } from './layout.js';
import { winmm } from './win32.js';

/** By default Windows ends a wait only on a tick of 15.6 ms, which would space the captures unevenly. */
const TIMER_PERIOD_MS = 1;
const HELD = 'Windows hides the screen while it is locked or shows a UAC prompt. The last picture is held.';

/** The desktop as it shows. GDI reports no changes, so each grab copies the whole area. */
export class GdiScreen implements ScreenSource {
  readonly method = 'GDI';
  warning: string | undefined;
  readonly #bitmap: CaptureBitmap;
  readonly #size: Size;
  #desktop: Desktop;

  constructor({ width, height }: Size, desktop: Desktop) {
    this.#desktop = desktop;
    this.#size = { width, height };
    this.#bitmap = new CaptureBitmap(this.#size);
    winmm().timeBeginPeriod(TIMER_PERIOD_MS);
  }

  desktop(): Desktop {
    return (this.#desktop = readDesktop() ?? this.#desktop);
  }

  takeChanges(): undefined {
    return undefined;
  }

  /** With no patches the picture stays as it was. */
  grab(rects: readonly Rect[]): Patch[] {
    if (!rects[0]) return [];
    const { x, y } = rects.reduce(enclose, rects[0]);
    const rect = { x, y, ...this.#size };
    this.warning = this.#bitmap.copyFrom(rect) ? undefined : HELD;
    if (this.warning) return [];
    const { bytes } = this.#bitmap;
    // Where no monitor is, BitBlt may leave the last grab's pixels, or copy windows that nobody can see.
    for (const gap of subtract(rect, this.#desktop.monitors))
      blacken({ ...rect, bytes, stride: rect.width * 4 }, gap);
    return patchesOf([{ rect, bytes }], rects);
  }

  close(): void {
    winmm().timeEndPeriod(TIMER_PERIOD_MS);
    this.#bitmap.close();
  }
}
