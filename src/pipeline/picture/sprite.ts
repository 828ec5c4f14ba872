import type { Picture } from '../../formats/codecs/picture.js';
import { intersect, type Point, type Rect } from '../../screen-data/geometry.js';
import type { CursorShape } from '../../screen-data/pixels.js';

/** Something drawn over the screen, such as the cursor. Its pixels are premultiplied 0xAARRGGBB. */
export interface Sprite extends Rect {
  pixels: Uint32Array;
  /** A change in it does not end an idle stretch. */
  isPassive?: boolean;
}

/** A shape with its hotspot on `point` of the desktop, in the coordinates of `area`. */
export const placeSprite = (
  { width, height, hotspot, pixels }: CursorShape,
  point: Point,
  area: Point,
  isPassive: boolean,
): Sprite => ({
  x: point.x - hotspot.x - area.x,
  y: point.y - hotspot.y - area.y,
  width,
  height,
  pixels,
  isPassive,
});

export const visiblePart = (sprite: Sprite, { width, height }: Picture): Rect | undefined =>
  intersect(sprite, { x: 0, y: 0, width, height });

/** Signed, since V8 handles words above 2^31 as floats. */
const signedWords = (array: Uint8Array | Uint32Array): Int32Array =>
  new Int32Array(array.buffer, array.byteOffset, array.byteLength / 4);

/** One channel. The multiplication by 257 and the shift divide by 255. */
const blend = (top: number, bottom: number, through: number): number =>
  Math.min(255, (top & 0xff) + ((((bottom & 0xff) * through + 128) * 257) >> 16));

function over(top: number, bottom: number): number {
  const through = 255 - (top >>> 24);
  if (through === 0) return top & 0xffffff;
  const red = blend(top >> 16, bottom >> 16, through);
  const green = blend(top >> 8, bottom >> 8, through);
  return (red << 16) | (green << 8) | blend(top, bottom, through);
}

/** Draws `part` of the sprite, and saves the pixels that were there in `covered`. */
export function drawSprite(picture: Picture, sprite: Sprite, part: Rect, covered: Int32Array): void {
  const words = signedWords(picture.pixels);
  const pixels = signedWords(sprite.pixels);
  for (let y = part.y, saved = 0; y < part.y + part.height; y++) {
    let to = y * picture.width + part.x;
    let from = (y - sprite.y) * sprite.width + part.x - sprite.x;
    for (const end = from + part.width; from < end; from++, to++) {
      const top = pixels[from]!;
      const bottom = (covered[saved++] = words[to]!);
      if (top !== 0) words[to] = over(top, bottom);
    }
  }
}

/** Puts back what `drawSprite` saved. */
export function eraseSprite(picture: Picture, part: Rect, covered: Int32Array): void {
  const words = signedWords(picture.pixels);
  for (let y = part.y, saved = 0; y < part.y + part.height; y++) {
    let to = y * picture.width + part.x;
    for (const end = to + part.width; to < end; to++) words[to] = covered[saved++]!;
  }
}
