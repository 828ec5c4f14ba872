import type { Preview } from '../../pipeline/shared/state/preview.js';
import type { Rect } from '../../screen-data/geometry.js';

const OUTLINE = 0xff3040;

/** A picture of `part` of a frame, with a line just outside `box` and the rest dimmed, so that what is inside stays clear. */
export function withBox({ width, height, pixels }: Preview, part: Rect, box: Rect): Omit<Preview, 'serial'> {
  const [scaleX, scaleY] = [width / part.width, height / part.height];
  const [left, right] = [
    Math.floor((box.x - part.x) * scaleX),
    Math.ceil((box.x + box.width - part.x) * scaleX),
  ];
  const [top, bottom] = [
    Math.floor((box.y - part.y) * scaleY),
    Math.ceil((box.y + box.height - part.y) * scaleY),
  ];
  const thickness = Math.ceil(width / 500);
  const drawn = pixels.slice();
  for (let y = 0, at = 0; y < height; y++)
    for (let x = 0; x < width; x++, at++) {
      const distance = Math.max(left - x, x + 1 - right, top - y, y + 1 - bottom);
      if (distance > thickness) drawn[at]! -= (drawn[at]! >> 2) & 0x3f3f3f;
      else if (distance > 0) drawn[at] = OUTLINE;
    }
  return { width, height, pixels: drawn };
}
