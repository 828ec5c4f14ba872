import { wordsOf, type Picture } from '../../formats/codecs/picture.js';
import { pngFile } from '../../formats/codecs/png/png-file.js';
import { clamp, enclose, type Rect, type Size } from '../../screen-data/geometry.js';

/** The most samples per side of one preview pixel. Fewer makes text shimmer; the cost grows with the square. */
const MAX_SAMPLES = 4;
/** More rectangles than this are joined, so that a list of changes stays short however long it is kept. */
const MAX_RECTS = 32;

/** zlib's fastest, since the file is shown once and thrown away. */
const LEVEL = 1;

/** A PNG file of 0xRRGGBB pixels. */
export const previewPng = ({ width, height, pixels }: Size & { pixels: Int32Array }): Buffer =>
  pngFile(
    { width, height, pixels: new Uint8Array(pixels.buffer, pixels.byteOffset, 4 * width * height) },
    LEVEL,
  );

/** The parts of a picture that have changed since its thumbnail was drawn, with `rects` added. */
export function withChanges(known: readonly Rect[], rects: readonly Rect[]): Rect[] {
  const all = [...known, ...rects];
  const area = ({ width, height }: Size): number => width * height;
  if (all.length < 2) return all;
  const bounds = all.reduce(enclose);
  const isOneCheaper = all.reduce((sum, rect) => sum + area(rect), 0) >= area(bounds);
  return isOneCheaper || all.length > MAX_RECTS ? [bounds] : all;
}

/** Where the samples lie on one axis of the picture, for the thumbnail's pixels from `first` up to `end`. */
function samplePlaces(first: number, end: number, samples: number, scale: number): Int32Array {
  const places = new Int32Array((end - first) * samples);
  for (let i = 0; i < places.length; i++) places[i] = ((first * samples + i + 0.5) * scale) / samples;
  return places;
}

function drawPart(picture: Picture, { width, height }: Size, target: Int32Array, part: Rect): boolean {
  const source = wordsOf(picture);
  const [scaleX, scaleY] = [picture.width / width, picture.height / height];
  const samples = clamp(Math.ceil(scaleX), 1, MAX_SAMPLES);
  const [left, top] = [Math.floor(part.x / scaleX), Math.floor(part.y / scaleY)];
  const right = Math.min(width, Math.ceil((part.x + part.width) / scaleX));
  const bottom = Math.min(height, Math.ceil((part.y + part.height) / scaleY));
  const columns = samplePlaces(left, right, samples, scaleX);
  const rows = samplePlaces(top, bottom, samples, scaleY);
  // A multiplication by this and a shift by 16 divide by the count of samples.
  const share = Math.ceil(0x10000 / samples ** 2);
  let changed = false;
  for (let y = top, row = 0; y < bottom; y++, row += samples) {
    for (let at = y * width + left, column = 0; column < columns.length; at++, column += samples) {
      let redBlue = 0;
      let green = 0;
      for (let i = row; i < row + samples; i++) {
        const start = rows[i]! * picture.width;
        for (let j = column; j < column + samples; j++) {
          const pixel = source[start + columns[j]!]!;
          redBlue += pixel & 0xff00ff;
          green += pixel & 0x00ff00;
        }
      }
      const mean =
        (((redBlue >> 16) * share) & 0xff0000) |
        ((((green >> 8) * share) >> 8) & 0x00ff00) |
        (((redBlue & 0xffff) * share) >> 16);
      changed ||= target[at] !== mean;
      target[at] = mean;
    }
  }
  return changed;
}

/**
 * Shrinks the picture by sampling into 0xRRGGBB pixels, and returns whether any of them changed. With `parts` of
 * the picture, only their pixels are drawn.
 */
export function drawThumbnail(
  picture: Picture,
  size: Size,
  target: Int32Array,
  parts: readonly Rect[] = [{ x: 0, y: 0, width: picture.width, height: picture.height }],
): boolean {
  return parts.map((part) => drawPart(picture, size, target, part)).includes(true);
}
