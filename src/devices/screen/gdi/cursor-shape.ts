/* Turns the bitmaps of a Windows cursor into a picture with alpha. */
import type { Point, Size } from '../../../screen-data/geometry.js';
import type { CursorShape } from '../../../screen-data/pixels.js';

/** Top-down 0xAARRGGBB words. In a bitmap of one bit per pixel, a set bit is white. */
export interface Bitmap extends Size {
  pixels: Uint32Array;
}

/** As in ICONINFO. With no colour bitmap, the mask is twice as high: the AND mask above the XOR mask. */
export interface CursorBitmaps {
  hotspot: Point;
  mask: Bitmap;
  colour: Bitmap | undefined;
}

const RGB = 0xffffff;
const OPAQUE = 0xff000000;

function premultiply(pixel: number): number {
  const alpha = pixel >>> 24;
  const channel = (shift: number): number => Math.round((((pixel >> shift) & 0xff) * alpha) / 255) << shift;
  return (alpha << 24) | channel(16) | channel(8) | channel(0);
}

/**
 * Windows draws `(screen AND mask) XOR image`, so a pixel that is set in both inverts the screen, as the whole I-beam
 * does. Alpha cannot say that. Such pixels become black with a white outline, which shows on any background.
 */
function fromMasks(and: Uint32Array, { width, height, pixels: xor }: Bitmap, hotspot: Point): CursorShape {
  const keepsScreen = (at: number): boolean => (and[at]! & RGB) !== 0;
  const inverts = (at: number): boolean => keepsScreen(at) && (xor[at]! & RGB) !== 0;
  const margin = Number(xor.some((_, at) => inverts(at)));
  const stride = width + 2 * margin;
  const pixels = new Uint32Array(stride * (height + 2 * margin));
  for (let at = 0; at < xor.length; at++) {
    const to = (Math.floor(at / width) + margin) * stride + (at % width) + margin;
    if (!keepsScreen(at)) pixels[to] = OPAQUE | xor[at]!;
    if (!inverts(at)) continue;
    pixels[to] = OPAQUE;
    for (const step of [-stride, -1, 1, stride]) pixels[to + step] ||= OPAQUE | RGB;
  }
  return {
    width: stride,
    height: height + 2 * margin,
    hotspot: { x: hotspot.x + margin, y: hotspot.y + margin },
    pixels,
  };
}

export function cursorShape({ hotspot, mask, colour }: CursorBitmaps): CursorShape {
  // If any pixel has alpha, Windows blends by it and ignores the mask.
  if (colour?.pixels.some((pixel) => pixel >>> 24 !== 0))
    return { ...colour, hotspot, pixels: colour.pixels.map(premultiply) };
  if (colour) return fromMasks(mask.pixels, colour, hotspot);
  const [width, height] = [mask.width, mask.height >> 1];
  const pixels = mask.pixels.subarray(width * height, 2 * width * height);
  return fromMasks(mask.pixels, { width, height, pixels }, hotspot);
}
