/*
 * A baseline JPEG's scan can be cut by restart markers into runs that decode on their own. So horizontal
 * bands, each encoded as a JPEG with the same tables, join into one picture, and a band that did not
 * change needs no encoding.
 */
import { FormatError } from '../format-error.js';
import { copyInto } from '../io/copy.js';

/** The side of a 4:2:0 coding unit. Band heights are multiples of it. */
export const MCU_PIXELS = 16;

const START_OF_FRAME = 0xc0;
const START_OF_SCAN = 0xda;
const FIRST_RESTART = 0xd0;
const END_OF_IMAGE = 0xd9;
const RESTART_INTERVAL = 0xdd;
const MAX_RESTART_UNITS = 0xffff;

const units = (pixels: number): number => Math.ceil(pixels / MCU_PIXELS);

/** The largest JPEG that so many pixels can make. */
export const maxJpegBytes = (width: number, height: number): number =>
  units(width) * units(height) * MCU_PIXELS ** 2 * 3 + 2048;

/** The tallest band whose length a restart interval can state. */
export const maxBandRows = (width: number): number =>
  Math.floor(MAX_RESTART_UNITS / units(width)) * MCU_PIXELS;

const segmentEnd = (jpeg: Uint8Array, at: number): number => at + 2 + ((jpeg[at + 2]! << 8) | jpeg[at + 3]!);

function findMarker(jpeg: Uint8Array, marker: number): number {
  for (let at = 2; jpeg[at] === 0xff; at = segmentEnd(jpeg, at)) if (jpeg[at + 1] === marker) return at;
  throw new FormatError('The JPEG encoder did not make a baseline JPEG.');
}

/** Joins band JPEGs, all `bandRows` high but the last, into `target`. Returns a view of the result. */
export function joinBands(
  bands: readonly Uint8Array[],
  { width, height, bandRows }: { width: number; height: number; bandRows: number },
  target: Buffer,
): Uint8Array {
  const first = bands[0]!;
  const scan = findMarker(first, START_OF_SCAN);
  const dataStart = segmentEnd(first, scan);
  let at = 0;
  const put = (bytes: Uint8Array): void => {
    copyInto(target, at, bytes);
    at += bytes.length;
  };

  put(first.subarray(0, scan));
  target.set([height >> 8, height & 0xff], findMarker(first, START_OF_FRAME) + 5);
  const interval = units(width) * units(bandRows);
  if (bands.length > 1) put(Uint8Array.of(0xff, RESTART_INTERVAL, 0, 4, interval >> 8, interval & 0xff));
  put(first.subarray(scan, dataStart));
  bands.forEach((band, i) => {
    // Equal tables make equal header lengths. Each band's own end marker becomes the restart marker.
    put(band.subarray(dataStart));
    target[at - 1] = FIRST_RESTART + (i % 8);
  });
  // Fill bytes may precede any marker. Without them ffmpeg 5 steps over the end of a plain picture, and warns.
  at--;
  put(Uint8Array.of(0xff, 0xff, END_OF_IMAGE));
  return target.subarray(0, at);
}
