/** Top-down rows of blue, green, red and one ignored byte per pixel, with no gap between rows. */
export interface Picture {
  width: number;
  height: number;
  pixels: Uint8Array;
}

/** A rectangle of a picture. */
export interface Block {
  x: number;
  y: number;
  width: number;
  height: number;
}

export const PIXEL_BYTES = 4;

/** A black picture that threads can share. */
export function sharedPicture(width: number, height: number): Picture {
  return { width, height, pixels: new Uint8Array(new SharedArrayBuffer(width * height * PIXEL_BYTES)) };
}

/** One 0x??RRGGBB word per pixel, on the same memory. */
export const wordsOf = ({ pixels }: Picture): Uint32Array =>
  new Uint32Array(pixels.buffer, pixels.byteOffset, pixels.length / PIXEL_BYTES);

/** A view of `count` rows from `top`, cut at the bottom edge. */
export function rowsOf({ width, height, pixels }: Picture, top: number, count: number): Picture {
  const rows = Math.min(count, height - top);
  const stride = width * PIXEL_BYTES;
  return { width, height: rows, pixels: pixels.subarray(top * stride, (top + rows) * stride) };
}

/** Packs a picture as RGB. `target` needs one byte more than the result, which is a view of it. */
export function toRgb(
  picture: Picture,
  target = new Uint8Array(picture.width * picture.height * 3 + 1),
): Uint8Array {
  const words = wordsOf(picture);
  const view = new DataView(target.buffer, target.byteOffset, target.length);
  // One big-endian store per pixel does the swizzle; the next store covers its spare byte.
  for (let i = 0, at = 0; i < words.length; i++, at += 3) view.setUint32(at, words[i]! << 8);
  return target.subarray(0, words.length * 3);
}

export const blankPicture = ({ width, height }: { width: number; height: number }): Picture => ({
  width,
  height,
  pixels: new Uint8Array(width * height * PIXEL_BYTES),
});
