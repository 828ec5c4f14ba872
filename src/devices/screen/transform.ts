/*
 * The eight transforms of `wl_output.transform` and `spa_meta_videotransform`, which share their numbers.
 * A buffer holds the upright picture, first mirrored left to right if the number is 4 or more, and then turned
 * counter-clockwise by a quarter for each of the rest.
 */
import type { Point, Rect, Size } from '../../screen-data/geometry.js';
import type { CursorShape } from '../../screen-data/pixels.js';

export type Transform = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7;

/** 32-bit pixels as a compositor laid them out. */
export interface TransformedPixels extends Size {
  /** They are read in place if they start on a multiple of 4, and `stride` is one. */
  bytes: Uint8Array;
  /** Bytes from one row to the next. */
  stride: number;
  transform: Transform;
}

/** An upright picture, with no padding between its rows. */
export interface UprightPicture {
  words: Uint32Array;
  width: number;
}

/** From buffer to upright: reverse the buffer's x or y, or both, and then swap them in an odd transform. */
const reversesX = (transform: Transform): boolean => [2, 3, 4, 7].includes(transform);
const reversesY = (transform: Transform): boolean => [1, 2, 6, 7].includes(transform);
const swapsAxes = (transform: Transform): boolean => transform % 2 === 1;

/** A quarter turn reads the buffer down its columns. This many rows of it stay in the cache meanwhile. */
const TILE_SIDE = 64;

export const isTransform = (value: number): value is Transform =>
  Number.isInteger(value) && value >= 0 && value <= 7;

export const uprightSize = ({ width, height }: Size, transform: Transform): Size =>
  swapsAxes(transform) ? { width: height, height: width } : { width, height };

const swap = (rect: Rect, transform: Transform): Rect =>
  swapsAxes(transform) ? { x: rect.y, y: rect.x, width: rect.height, height: rect.width } : rect;

const reverse = ({ x, y, width, height }: Rect, buffer: Size, transform: Transform): Rect => ({
  x: reversesX(transform) ? buffer.width - x - width : x,
  y: reversesY(transform) ? buffer.height - y - height : y,
  width,
  height,
});

/** In all four mappings, `buffer` is the size of the buffer and not of the upright picture. */
export const rectToUpright = (rect: Rect, buffer: Size, transform: Transform): Rect =>
  swap(reverse(rect, buffer, transform), transform);

export const rectToBuffer = (rect: Rect, buffer: Size, transform: Transform): Rect =>
  reverse(swap(rect, transform), buffer, transform);

/** A point stands for a pixel, so a corner pixel maps to a corner pixel. */
export function pointToUpright(point: Point, buffer: Size, transform: Transform): Point {
  const { x, y } = rectToUpright({ ...point, width: 1, height: 1 }, buffer, transform);
  return { x, y };
}

export function pointToBuffer(point: Point, buffer: Size, transform: Transform): Point {
  const { x, y } = rectToBuffer({ ...point, width: 1, height: 1 }, buffer, transform);
  return { x, y };
}

/** Copies `rect`, which must lie inside the buffer, to its place in the upright picture. Returns that place. */
export function copyUpright(from: TransformedPixels, rect: Rect, to: UprightPicture): Rect {
  const place = rectToUpright(rect, from, from.transform);
  if (from.transform === 0) copyRows(from.bytes, from.stride, rect, to, place);
  else if ((from.bytes.byteOffset | from.stride) % 4 === 0) copyTurned(from, rect, to, place);
  else {
    const { width, height } = rect;
    const [words, whole] = [new Uint32Array(width * height), { x: 0, y: 0, width, height }];
    copyRows(from.bytes, from.stride, rect, { words, width }, whole);
    const aligned = { ...from, width, height, bytes: new Uint8Array(words.buffer), stride: 4 * width };
    copyTurned(aligned, whole, to, place);
  }
  return place;
}

function copyRows(bytes: Uint8Array, stride: number, rect: Rect, to: UprightPicture, place: Point): void {
  const target = new Uint8Array(to.words.buffer, to.words.byteOffset, to.words.byteLength);
  const isOneRun = stride === 4 * rect.width && to.width === rect.width;
  const [runs, runBytes] = isOneRun ? [1, stride * rect.height] : [rect.height, 4 * rect.width];
  for (let row = 0; row < runs; row++) {
    const at = (rect.y + row) * stride + 4 * rect.x;
    target.set(bytes.subarray(at, at + runBytes), 4 * ((place.y + row) * to.width + place.x));
  }
}

function copyTurned(from: TransformedPixels, rect: Rect, to: UprightPicture, place: Rect): void {
  const { bytes, transform } = from;
  const source = new Uint32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
  const indexOf = (x: number, y: number): number => {
    const point = pointToBuffer({ x, y }, rect, transform);
    return (rect.y + point.y) * (from.stride / 4) + rect.x + point.x;
  };
  const first = indexOf(0, 0);
  const [stepRight, stepDown] = [indexOf(1, 0) - first, indexOf(0, 1) - first];
  const { words, width } = to;
  const tileWidth = swapsAxes(transform) ? TILE_SIDE : place.width;
  for (let left = 0; left < place.width; left += tileWidth) {
    const count = Math.min(tileWidth, place.width - left);
    for (let y = 0; y < place.height; y++) {
      let at = first + y * stepDown + left * stepRight;
      let out = (place.y + y) * width + place.x + left;
      for (const end = out + count; out < end; at += stepRight) words[out++] = source[at]!;
    }
  }
}

export function uprightShape(shape: CursorShape, transform: Transform): CursorShape {
  if (transform === 0) return shape;
  const { width, height } = shape;
  const [size, words] = [uprightSize(shape, transform), new Uint32Array(width * height)];
  const from = { width, height, transform, bytes: new Uint8Array(shape.pixels.buffer), stride: 4 * width };
  copyUpright(from, { x: 0, y: 0, width, height }, { words, width: size.width });
  return { ...size, hotspot: pointToUpright(shape.hotspot, shape, transform), pixels: words };
}
