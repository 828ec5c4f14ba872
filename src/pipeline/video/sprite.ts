import { intersect, type Point, type Rect } from '../../config/geometry.js';
import type { CursorShape } from '../../devices/screen.js';
import { wordsOf, type Picture } from '../../formats/codecs/picture.js';

/** Something drawn over the screen, such as the cursor. Its pixels are premultiplied 0xAARRGGBB. */
export interface Sprite extends Rect {
  pixels: Uint32Array;
}

/** A shape with its hotspot on `point` of the desktop, in the coordinates of `area`. */
export const placeSprite = (
  { width, height, hotspot, pixels }: CursorShape,
  point: Point,
  area: Point,
): Sprite => ({
  x: point.x - hotspot.x - area.x,
  y: point.y - hotspot.y - area.y,
  width,
  height,
  pixels,
});

export const visiblePart = (sprite: Sprite, { width, height }: Picture): Rect | undefined =>
  intersect(sprite, { x: 0, y: 0, width, height });

function over(top: number, bottom: number): number {
  const through = (255 - (top >>> 24)) / 255;
  const channel = (shift: number): number =>
    Math.min(255, ((top >> shift) & 0xff) + Math.round(((bottom >> shift) & 0xff) * through)) << shift;
  return channel(16) | channel(8) | channel(0);
}

/** Draws the sprite, and returns a function that puts back what it covered. */
export function drawSprite(picture: Picture, sprite: Sprite): () => void {
  const part = visiblePart(sprite, picture);
  if (!part) return () => {};
  const words = wordsOf(picture);
  const covered = new Uint32Array(part.width * part.height);
  const rowStart = (row: number): number => (part.y + row) * picture.width + part.x;
  for (let row = 0; row < part.height; row++) {
    const to = rowStart(row);
    const from = (part.y + row - sprite.y) * sprite.width + part.x - sprite.x;
    for (let i = 0; i < part.width; i++) {
      const top = sprite.pixels[from + i]!;
      covered[row * part.width + i] = words[to + i]!;
      if (top !== 0) words[to + i] = over(top, words[to + i]!);
    }
  }
  return () => {
    for (let row = 0; row < part.height; row++) {
      words.set(covered.subarray(row * part.width, (row + 1) * part.width), rowStart(row));
    }
  };
}
