import { moveBy, type Rect } from '../../../screen-data/geometry.js';
import { copyPixels, type Pixels } from '../pixel-layout.js';
import type { SharedPicture } from './shared-picture.js';
import type { StreamPicture } from './stream-buffer.js';

/** Whole rows are compared this many at a time, and changed rows this near are reported as one rectangle. */
const BAND_ROWS = 16;

let converted = new Uint32Array(0);

/** The result starts at the corner of `rect`, and is valid until the next call. */
function asBgrx(pixels: Pixels, rect: Rect): Omit<Pixels, 'layout'> {
  const { bytes, layout, stride } = pixels;
  if (layout === 'BGRx' || layout === 'BGRA')
    return { bytes: bytes.subarray(rect.y * stride + 4 * rect.x), stride };
  if (converted.length < rect.width * rect.height) converted = new Uint32Array(rect.width * rect.height);
  copyPixels(pixels, rect, converted, 0, rect.width);
  return { bytes: new Uint8Array(converted.buffer), stride: 4 * rect.width };
}

/** Copies and reports the rows of `rect`, a part of the crop, that differ. Returns whether any did. */
export function copyChangedRows({ pixels, crop }: StreamPicture, rect: Rect, shared: SharedPicture): boolean {
  const { bytes, stride } = asBgrx(pixels, rect);
  const place = moveBy(rect, -crop.x, -crop.y);
  const [target, targetStride, rowBytes] = [shared.bytes, 4 * crop.width, 4 * rect.width];
  const step = stride === rowBytes && targetStride === rowBytes ? BAND_ROWS : 1;
  const changes: Rect[] = [];
  for (let row = 0; row < rect.height; row += step) {
    const [y, height] = [place.y + row, Math.min(step, rect.height - row)];
    const [from, to, size] = [row * stride, y * targetStride + 4 * place.x, height * rowBytes];
    if (target.compare(bytes, from, from + size, to, to + size) === 0) continue;
    // Unlike `set`, this is a plain memcpy on shared memory too.
    target.fill(bytes.subarray(from, from + size), to, to + size);
    const last = changes.at(-1);
    if (last && y - last.y - last.height < BAND_ROWS) last.height = y + height - last.y;
    else changes.push({ ...place, y, height });
  }
  for (const change of changes) shared.addChange(change);
  return changes.length > 0;
}
