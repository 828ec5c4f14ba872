import { toArgb } from '../../formats/codecs/simd/channel-order.js';
import type { Rect } from '../../screen-data/geometry.js';

/** The order of a pixel's bytes in memory. `x` is padding. */
export type PixelLayout =
  'BGRx' | 'BGRA' | 'RGBx' | 'RGBA' | 'xRGB' | 'ARGB' | 'xBGR' | 'ABGR' | 'RGB' | 'BGR';

export interface Pixels {
  bytes: Uint8Array;
  layout: PixelLayout;
  /** Bytes from one row to the next. */
  stride: number;
}

/** Copies `rect` of `from` as 0xAARRGGBB words, to rows of `to` that start at `start` and are `width` apart. */
export function copyPixels(from: Pixels, rect: Rect, to: Uint32Array, start: number, width: number): void {
  const { bytes, layout, stride } = from;
  const size = layout.length;
  const [red = 0, green = 0, blue = 0, alpha = 0] = [...'RGBA'].map((channel) => layout.indexOf(channel));
  const shifts = { red: 8 * red, green: 8 * green, blue: 8 * blue, alpha: alpha < 0 ? undefined : 8 * alpha };
  const target = Buffer.from(to.buffer, to.byteOffset, to.byteLength);
  for (let row = 0; row < rect.height; row++) {
    let at = (rect.y + row) * stride + rect.x * size;
    let out = start + row * width;
    const end = at + rect.width * size;
    if (layout === 'BGRx' || layout === 'BGRA') target.set(bytes.subarray(at, end), out * 4);
    else if (size === 4) toArgb(bytes.subarray(at, end), target, out * 4, shifts);
    else
      for (; at < end; at += size)
        to[out++] = 0xff000000 | (bytes[at + red]! << 16) | (bytes[at + green]! << 8) | bytes[at + blue]!;
  }
}
