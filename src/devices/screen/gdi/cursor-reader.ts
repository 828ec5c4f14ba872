import type { CursorShape } from '../../../screen-data/pixels.js';
import { cursorShape, type Bitmap } from './cursor-shape.js';
import { bgrxBitmapInfo, DIB_RGB_COLORS, gdi32, user32, withScreenContext, type Handle } from './win32.js';

const ICON_INFO = { bytes: 32, hotspotX: 4, hotspotY: 8, mask: 16, colour: 24 };
const BITMAP = { bytes: 32, width: 4, height: 8 };
const IDC_ARROW = 32512;

function readBitmap(bitmap: bigint): Bitmap | undefined {
  const { getObject, getDIBits } = gdi32();
  const header = Buffer.alloc(BITMAP.bytes);
  if (!getObject(bitmap, header.length, header)) return undefined;
  const [width, height] = [header.readInt32LE(BITMAP.width), header.readInt32LE(BITMAP.height)];
  const pixels = new Uint32Array(width * height);
  const rows = withScreenContext((context) =>
    getDIBits(context, bitmap, 0, height, pixels, bgrxBitmapInfo(width, height), DIB_RGB_COLORS),
  );
  return rows === height ? { width, height, pixels } : undefined;
}

function readCursor(cursor: Handle): CursorShape | undefined {
  const info = Buffer.alloc(ICON_INFO.bytes);
  if (!user32().getIconInfo(cursor, info)) return undefined;
  const handles = [ICON_INFO.mask, ICON_INFO.colour].map((at) => info.readBigUInt64LE(at)).filter(Boolean);
  try {
    const [mask, colour] = handles.map(readBitmap);
    if (!mask || (handles.length > 1 && !colour)) return undefined;
    const hotspot = { x: info.readInt32LE(ICON_INFO.hotspotX), y: info.readInt32LE(ICON_INFO.hotspotY) };
    return cursorShape({ hotspot, mask, colour });
  } finally {
    // GetIconInfo made these copies for us.
    for (const handle of handles) gdi32().deleteObject(handle);
  }
}

/** A cursor that its program has destroyed meanwhile is given as the system's arrow. */
export const readCursorShape = (cursor: bigint): CursorShape | undefined =>
  readCursor(cursor) ?? readCursor(user32().loadCursor(null, IDC_ARROW));
