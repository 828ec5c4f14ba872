/* Which macroblocks have changed since the picture was last converted, so that only those are. */
import { reserve } from '../../../simd/assembly/heap';
import { areEightEqual, isLumaEqual } from '../encoder/distortion';
import { chromaPlane, current, heightInMbs, reference, stride, widthInMbs } from '../frame';
import { chromaOffset, lumaOffset, macroblockAt, moveTo } from '../macroblock';
import { convertRow } from './to-bgrx';

/** A byte for each macroblock. The caller clears them. */
let changes: usize = 0;

export function layOutChanges(): void {
  changes = reserve(widthInMbs * heightInMbs);
}

export function changesAddress(): usize {
  return changes;
}

/** After each frame. */
export function noteChanges(): void {
  for (let y = 0, flag = changes; y < heightInMbs; y++) {
    for (let x = 0; x < widthInMbs; x++, flag++) {
      if (!macroblockAt(x, y).isStale || load<bool>(flag)) continue;
      moveTo(x, y);
      const isSame =
        isLumaEqual(current + lumaOffset, reference + lumaOffset) &&
        areEightEqual(current + chromaOffset, reference + chromaOffset);
      store<bool>(flag, !isSame);
    }
  }
}

/** Converts a rectangle with an even `x` into a picture of `pictureWidth` pixels a row. */
export function writeRect(x: i32, y: i32, width: i32, height: i32, pictureWidth: i32, picture: usize): void {
  for (const end = y + height; y < end; y++) {
    const to = picture + 4 * (pictureWidth * y + x);
    // The conversion may write past the end.
    const next = v128.load(to + 4 * width);
    const afterNext = v128.load(to + 4 * width, 16);
    convertRow(current + stride * y + x, current + chromaPlane + stride * (y >> 1) + x, width, to);
    v128.store(to + 4 * width, next);
    v128.store(to + 4 * width, afterNext, 16);
  }
}
