/* The pixel data that screen sources hand to the picture code. All coordinates are desktop pixels. */
import type { Point, Rect, Size } from './geometry.js';

/** A square picture from the camera. Each new picture is a new object, valid until the next. */
export interface CameraPicture {
  side: number;
  /** Opaque 0xAARRGGBB. */
  pixels: Uint32Array;
}

/** BGRX pixels of one rectangle, valid until the next grab. */
export interface Patch extends Rect {
  bytes: Buffer;
  /** Bytes from one row to the next. */
  stride: number;
}

/** `rect` must lie inside the patch. */
export function blacken(patch: Patch, rect: Rect): void {
  const { x, y, width, height } = rect;
  for (let row = y - patch.y; row < y - patch.y + height; row++) {
    const start = row * patch.stride + (x - patch.x) * 4;
    patch.bytes.fill(0, start, start + width * 4);
  }
}

/** Draws `rect` of `top` on `patch`. It must lie inside both. With `hasAlpha`, `top` is premultiplied BGRA. */
export function drawOver(patch: Patch, top: Patch, rect: Rect, hasAlpha: boolean): void {
  const offsetIn = ({ x, y, stride }: Patch, row: number): number => (row - y) * stride + (rect.x - x) * 4;
  const [source, target] = [top.bytes, patch.bytes];
  for (let row = rect.y; row < rect.y + rect.height; row++) {
    let [from, to] = [offsetIn(top, row), offsetIn(patch, row)];
    const end = from + rect.width * 4;
    if (!hasAlpha) source.copy(target, to, from, end);
    for (; hasAlpha && from < end; from += 4, to += 4) {
      const through = 1 - source[from + 3]! / 255;
      for (let i = 0; i < 3; i++)
        target[to + i] = Math.min(255, source[from + i]! + target[to + i]! * through + 0.5);
    }
  }
}

/** Premultiplied 0xAARRGGBB pixels, and the hotspot. */
export interface CursorShape extends Size {
  hotspot: Point;
  pixels: Uint32Array;
}

export interface Click extends Point {
  /** 1 is the main button. */
  button: number;
}
