import { intersect, subtract, type Rect } from '../../screen-data/geometry.js';
import type { Patch } from '../../screen-data/pixels.js';

/** A whole BGRX picture of one part of the desktop, with no padding between its rows. */
export interface DesktopFrame {
  rect: Rect;
  bytes: Buffer;
}

let blackRow = Buffer.alloc(0);

/** Black for the parts of `rect` that lie outside all of `covered`. */
export const blackPatches = (rect: Rect, covered: readonly Rect[]): Patch[] =>
  subtract(rect, covered).map(({ x, y, width, height }) => {
    if (blackRow.length < width * 4) blackRow = Buffer.alloc(width * 4);
    return { x, y, width, height, stride: 0, bytes: blackRow };
  });

/** Views of `rects` in frames that do not overlap, and black where there is none. */
export function patchesOf(frames: readonly DesktopFrame[], rects: readonly Rect[]): Patch[] {
  const patches: Patch[] = [];
  const covered = frames.map(({ rect }) => rect);
  for (const wanted of rects) {
    for (const { rect, bytes } of frames) {
      const part = intersect(wanted, rect);
      if (!part) continue;
      const { x, y, width, height } = part;
      const stride = rect.width * 4;
      const start = (y - rect.y) * stride + (x - rect.x) * 4;
      const end = start + (height - 1) * stride + width * 4;
      patches.push({ x, y, width, height, stride, bytes: bytes.subarray(start, end) });
    }
    patches.push(...blackPatches(wanted, covered));
  }
  return patches;
}
