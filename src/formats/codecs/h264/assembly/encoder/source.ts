/* The caller's picture, and two frames of it as YCbCr: this one and the one before. */
import { reserve, reservePages } from '../../../simd/assembly/heap';
import { convertRowPair, MATRIX_BYTES, padPixels, writeMatrix } from '../../../simd/assembly/to-ycbcr';
import { chromaPlane, reserveFrame, stride } from '../frame';
import { mbY } from '../macroblock';
import { residualRows } from '../workspace';

export let picture: usize = 0;
export let source: usize = 0;
export let previousSource: usize = 0;

let width = 0;
let height = 0;
let matrix: usize = 0;
let firstFrame: usize = 0;
let secondFrame: usize = 0;

export function layOutSource(pictureWidth: i32, pictureHeight: i32): void {
  width = pictureWidth;
  height = pictureHeight;
  matrix = reserve(MATRIX_BYTES);
  picture = reservePages(4 * width * height);
  firstFrame = reserveFrame();
  secondFrame = reserveFrame();
}

/** Limited-range BT.709, as the sequence parameter set says. */
export function initSource(): void {
  writeMatrix(matrix, 0.2126, 0.0722, false);
}

export function selectSources(parity: i32): void {
  source = parity ? secondFrame : firstFrame;
  previousSource = parity ? firstFrame : secondFrame;
}

/** Converts the macroblocks of one row from `fromMb` up to `toMb`. Past the picture, its last row and column repeat. */
export function convertMacroblocks(mbRow: i32, fromMb: i32, toMb: i32): void {
  const x = 16 * fromMb;
  const pixels = min(16 * toMb, width) - x;
  const whole = pixels & ~15;
  for (let y = 16 * mbRow; y < 16 * mbRow + 16; y += 2) {
    const top = picture + 4 * (width * min(y, height - 1) + x);
    const bottom = picture + 4 * (width * min(y + 1, height - 1) + x);
    const luma = source + stride * y + x;
    const chroma = source + chromaPlane + stride * (y >> 1) + x;
    convertRowPair(top, bottom, whole, luma, luma + stride, chroma, matrix);
    if (whole == pixels) continue;
    // No residual is in hand between rows of macroblocks.
    const padded = residualRows();
    padPixels(top + 4 * whole, pixels - whole, padded);
    padPixels(bottom + 4 * whole, pixels - whole, padded + 64);
    convertRowPair(padded, padded + 64, 16, luma + whole, luma + stride + whole, chroma + whole, matrix);
  }
}

/**
 * Whether the lower quadrants of the current macroblock lie below the picture, as in the last row of 1080p. Inter
 * prediction gives them no levels, so there the reference is not like the source, and is never an exact match.
 */
export function isLowerHalfCropped(): bool {
  return 16 * mbY + 8 >= height;
}

/** The rows in which the reference is like the source. */
export function faithfulRows(): i32 {
  return (height + 7) & ~7;
}
