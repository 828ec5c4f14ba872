/* The Windows calls of this source. Structures are passed as typed arrays, in their 64-bit layout. */
import { lazy, loadLibrary, type Pointer } from '../../system/native/library.js';

export type Handle = bigint | null;

const DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE = -3n;
const BITMAP_INFO_HEADER_BYTES = 40;
export const DIB_RGB_COLORS = 0;

export const user32 = lazy(() => {
  const bind = loadLibrary('user32.dll');
  return {
    setThreadDpiAwarenessContext: bind<(context: bigint | number) => bigint | number>(
      'intptr_t SetThreadDpiAwarenessContext(intptr_t)',
    ),
    getDC: bind<(window: null) => Handle>('void *GetDC(void *)'),
    releaseDC: bind<(window: null, context: Handle) => number>('int ReleaseDC(void *, void *)'),
    enumDisplayMonitors: bind<(context: null, clip: null, callback: bigint, data: null) => number>(
      'int EnumDisplayMonitors(void *, void *, void *, void *)',
    ),
    getMonitorInfo: bind<(monitor: Handle, info: Pointer) => number>('int GetMonitorInfoW(void *, void *)'),
    getCursorInfo: bind<(info: Pointer) => number>('int GetCursorInfo(void *)'),
    getIconInfo: bind<(cursor: Handle, info: Pointer) => number>('int GetIconInfo(void *, void *)'),
    loadCursor: bind<(module: null, id: number) => Handle>('void *LoadCursorW(void *, uintptr_t)'),
    getAsyncKeyState: bind<(key: number) => number>('uint16_t GetAsyncKeyState(int)'),
    getSystemMetrics: bind<(index: number) => number>('int GetSystemMetrics(int)'),
  };
});

type BitBlt = (
  to: Handle,
  toX: number,
  toY: number,
  width: number,
  height: number,
  from: Handle,
  fromX: number,
  fromY: number,
  operation: number,
) => number;

export const gdi32 = lazy(() => {
  const bind = loadLibrary('gdi32.dll');
  return {
    createCompatibleDC: bind<(context: null) => Handle>('void *CreateCompatibleDC(void *)'),
    deleteDC: bind<(context: Handle) => number>('int DeleteDC(void *)'),
    createDIBSection: bind<
      (context: null, info: Pointer, usage: number, bits: Pointer, section: null, offset: number) => Handle
    >('void *CreateDIBSection(void *, void *, unsigned int, void *, void *, uint32_t)'),
    selectObject: bind<(context: Handle, object: Handle) => Handle>('void *SelectObject(void *, void *)'),
    deleteObject: bind<(object: Handle) => number>('int DeleteObject(void *)'),
    getObject: bind<(object: Handle, bytes: number, info: Pointer) => number>(
      'int GetObjectW(void *, int, void *)',
    ),
    getDIBits: bind<
      (
        dc: Handle,
        bitmap: Handle,
        top: number,
        rows: number,
        to: Pointer,
        info: Pointer,
        usage: number,
      ) => number
    >('int GetDIBits(void *, void *, unsigned int, unsigned int, void *, void *, unsigned int)'),
    bitBlt: bind<BitBlt>('int BitBlt(void *, int, int, int, int, void *, int, int, uint32_t)'),
    flush: bind<() => number>('int GdiFlush()'),
  };
});

export const winmm = lazy(() => {
  const bind = loadLibrary('winmm.dll');
  return {
    timeBeginPeriod: bind<(ms: number) => number>('unsigned int timeBeginPeriod(unsigned int)'),
    timeEndPeriod: bind<(ms: number) => number>('unsigned int timeEndPeriod(unsigned int)'),
  };
});

/**
 * Windows scales coordinates and pictures for a thread that is not DPI-aware. The thread's awareness is put back
 * afterwards, since it may belong to a program that uses us as a library.
 */
export function withDpiAwareness<T>(work: () => T): T {
  const { setThreadDpiAwarenessContext } = user32();
  const before = setThreadDpiAwarenessContext(DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE);
  try {
    return work();
  } finally {
    setThreadDpiAwarenessContext(before);
  }
}

/** Lends the device context of the whole desktop. Undefined if there is none. */
export function withScreenContext<T>(work: (context: bigint) => T): T | undefined {
  const context = user32().getDC(null);
  if (!context) return undefined;
  try {
    return work(context);
  } finally {
    user32().releaseDC(null, context);
  }
}

/** A BITMAPINFO for uncompressed BGRX. Its negative height puts the top row first. */
export function bgrxBitmapInfo(width: number, height: number): Int32Array {
  const [planes, bitsPerPixel] = [1, 32];
  // The structure ends with one entry of a colour table.
  const info = new Int32Array(BITMAP_INFO_HEADER_BYTES / 4 + 1);
  info.set([BITMAP_INFO_HEADER_BYTES, width, -height, planes | (bitsPerPixel << 16)]);
  return info;
}
