import koffi from 'koffi';
import { KrutError } from '../../../messages/errors.js';
import { formatSize, type Point, type Size } from '../../../screen-data/geometry.js';
import { bgrxBitmapInfo, DIB_RGB_COLORS, gdi32, withDpiAwareness, withScreenContext } from './win32.js';
import { windowCalls } from './windows.js';

/**
 * Without CAPTUREBLT, which makes the pointer flicker. It adds layered windows, and since Windows 8 the desktop is
 * always composited, so they are there already.
 */
const SRCCOPY = 0xcc0020;
/** PW_CLIENTONLY and PW_RENDERFULLCONTENT, with which what a GPU has drawn is there too. */
const PRINT_FLAGS = 3;

/** A DIB section: a bitmap that GDI draws in, and whose memory we read in place. */
export class CaptureBitmap {
  /** BGRX, with no padding. It must not be touched after `close`. */
  readonly bytes: Buffer;
  readonly #context: bigint;
  readonly #bitmap: bigint;

  constructor(readonly size: Size) {
    const { createCompatibleDC, createDIBSection, selectObject, deleteDC } = gdi32();
    const [info, address] = [bgrxBitmapInfo(size.width, size.height), new BigUint64Array(1)];
    const context = createCompatibleDC(null);
    const bitmap = context && createDIBSection(null, info, DIB_RGB_COLORS, address, null, 0);
    if (!context || !bitmap) {
      if (context) deleteDC(context);
      throw new KrutError(
        `Windows has no room for a picture of ${formatSize(size)}. Close some programs, or choose a smaller --area.`,
      );
    }
    selectObject(context, bitmap);
    this.#context = context;
    this.#bitmap = bitmap;
    this.bytes = Buffer.from(koffi.view(address[0], size.width * size.height * 4));
  }

  /** Fills the bitmap from the desktop. False if Windows refuses, as on the lock screen and during a UAC prompt. */
  copyFrom({ x, y }: Point): boolean {
    const { bitBlt, flush } = gdi32();
    const { width, height } = this.size;
    // The screen's context is taken anew each time, so that none outlives a change of desktop or of monitors.
    const copy = (screen: bigint): boolean =>
      bitBlt(this.#context, 0, 0, width, height, screen, x, y, SRCCOPY) !== 0 && flush() !== 0;
    return withDpiAwareness(() => withScreenContext(copy)) ?? false;
  }

  /** Fills the bitmap from a window's client area. Where printing gives nothing, its own surface is copied. */
  copyWindow(id: number): boolean {
    const { bitBlt, flush } = gdi32();
    const { print, getDC, releaseDC } = windowCalls();
    const { width, height } = this.size;
    this.bytes.fill(0);
    return withDpiAwareness(() => {
      if (print(id, this.#context, PRINT_FLAGS) && flush() && !this.#isBlank) return true;
      const surface = getDC(id);
      const isCopied =
        surface !== null &&
        bitBlt(this.#context, 0, 0, width, height, surface, 0, 0, SRCCOPY) !== 0 &&
        flush() !== 0;
      releaseDC(id, surface);
      return isCopied;
    });
  }

  close(): void {
    // A bitmap cannot be deleted while it is selected into a context.
    gdi32().deleteDC(this.#context);
    gdi32().deleteObject(this.#bitmap);
  }

  /** Each byte equals the one before it, and the first is zero. */
  get #isBlank(): boolean {
    return this.bytes[0] === 0 && this.bytes.subarray(1).equals(this.bytes.subarray(0, -1));
  }
}
