/* The sizes that follow from a picture's. */
import { FormatError } from '../../format-error.js';
import type { Block } from '../picture.js';

export interface Size {
  width: number;
  height: number;
}

/** Level 6.2's limits on a frame (table A-1, A.3.1). */
const MAX_MACROBLOCKS = 139_264;
const MAX_SIDE_MBS = 1055;

export const inMacroblocks = (pixels: number): number => Math.ceil(pixels / 16);

export const macroblockCount = ({ width, height }: Size): number =>
  inMacroblocks(width) * inMacroblocks(height);

export function checkSize({ width, height }: Size): void {
  const fits = (side: number): boolean => Number.isInteger(side) && side > 0 && side <= 16 * MAX_SIDE_MBS;
  if (!fits(width) || !fits(height) || macroblockCount({ width, height }) > MAX_MACROBLOCKS)
    throw new FormatError(
      `H.264 cannot hold a picture of ${width}x${height}. Use up to about 8192x4320, with --area or --scale, or use --codec mjpeg.`,
    );
}

/** Every macroblock as I_PCM, a slice in every row, and an emulation prevention byte after every second byte. */
export const maxFrameBytes = (size: Size): number =>
  1.5 * (392 * macroblockCount(size) + 32 * inMacroblocks(size.height)) + 128;

/** A frame in a module's memory as planar 4:2:0, at the size that decoders crop it to. */
export function copyI420(memory: Uint8Array, address: number, size: Size): Uint8Array {
  const [columns, rows] = [Math.ceil(size.width / 2), Math.ceil(size.height / 2)];
  const stride = 16 * inMacroblocks(size.width);
  const chroma = address + stride * 16 * inMacroblocks(size.height);
  const planes = new Uint8Array(6 * columns * rows);
  for (let y = 0, at = address; y < 2 * rows; y++, at += stride)
    planes.set(memory.subarray(at, at + 2 * columns), 2 * columns * y);
  for (let y = 0, to = 4 * columns * rows; y < rows; y++) {
    for (let x = 0, from = chroma + stride * y; x < columns; x++, from += 2, to++) {
      planes[to] = memory[from]!;
      planes[to + columns * rows] = memory[from + 1]!;
    }
  }
  return planes;
}

/** Runs of macroblocks this close are one rectangle. Lower makes more rectangles, and higher more pixels. */
const MAX_GAP_MBS = 4;

/** Rectangles within the picture that cover the flagged macroblocks. */
export function rectsOfMacroblocks(flags: Uint8Array, size: Size): Block[] {
  const columns = inMacroblocks(size.width);
  const rects: Block[] = [];
  for (let first = flags.indexOf(1); first >= 0;) {
    const row = Math.floor(first / columns);
    let [last, next] = [first, flags.indexOf(1, first + 1)];
    for (
      ;
      next >= 0 && next < (row + 1) * columns && next - last <= MAX_GAP_MBS;
      next = flags.indexOf(1, next + 1)
    )
      last = next;
    const [x, y] = [16 * (first % columns), 16 * row];
    const [width, height] = [
      Math.min(16 * (last + 1 - first), size.width - x),
      Math.min(16, size.height - y),
    ];
    const before = rects.at(-1);
    if (before?.x === x && before.width === width && before.y + before.height === y) before.height += height;
    else rects.push({ x, y, width, height });
    first = next;
  }
  return rects;
}
