import { KrutError } from '../../../messages/errors.js';
import type { Size } from '../../../screen-data/geometry.js';
import type { PixelFormat, ScreenSetup } from './setup.js';

/** Bytes from one row of the server's image to the next. */
export const serverStride = ({ bitsPerPixel, rowPadBits }: PixelFormat, width: number): number =>
  (Math.ceil((width * bitsPerPixel) / rowPadBits) * rowPadBits) / 8;

export function checkPixelFormat({ masks, bitsPerPixel }: PixelFormat): void {
  if (masks.includes(0) || bitsPerPixel < 16) {
    throw new KrutError(
      'The X screen uses a colour map, which cannot be recorded. Start the server with depth 24.',
    );
  }
}

/** A window may be deeper than its screen, as one with an alpha channel is. */
export function formatOfDepth(screen: ScreenSetup, depth: number): PixelFormat {
  if (depth === screen.depth) return screen.format;
  if (depth !== 24 && depth !== 32)
    throw new KrutError(`This window has ${depth} bits per pixel, unlike its screen. Use --area instead.`);
  return { ...screen.format, bitsPerPixel: 32, masks: [0xff0000, 0xff00, 0xff] };
}

/** Turns the server's image into BGRX in place. On nearly every server it is that already. */
export function convertToBgrx(format: PixelFormat, bytes: Buffer, { width, height }: Size): void {
  const [red, green, blue] = format.masks;
  if (format.bitsPerPixel === 32 && !format.bigEndian && red === 0xff0000 && blue === 0xff) return;
  const channel = (mask: number): ((pixel: number) => number) => {
    const scale = 255 / mask;
    return (pixel) => ((pixel & mask) >>> 0) * scale + 0.5;
  };
  const [toRed, toGreen, toBlue] = [channel(red), channel(green), channel(blue)];
  const size = format.bitsPerPixel / 8;
  const stride = serverStride(format, width);
  // Backwards, because pixels may grow.
  for (let y = height - 1; y >= 0; y--) {
    for (let x = width - 1; x >= 0; x--) {
      const from = y * stride + x * size;
      const pixel = format.bigEndian ? bytes.readUIntBE(from, size) : bytes.readUIntLE(from, size);
      const to = (y * width + x) * 4;
      bytes[to] = toBlue(pixel);
      bytes[to + 1] = toGreen(pixel);
      bytes[to + 2] = toRed(pixel);
      bytes[to + 3] = 0;
    }
  }
}
