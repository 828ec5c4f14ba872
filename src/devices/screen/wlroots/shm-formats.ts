/* The `wl_shm` pixel formats that compositors copy a screen in. All are little-endian. */
import { toArgb } from '../../../formats/codecs/simd/channel-order.js';
import type { Rect, Size } from '../../../screen-data/geometry.js';

export interface BufferFormat extends Size {
  /** Its `wl_shm.format`. */
  code: number;
  /** Bytes from one row to the next. */
  stride: number;
}

interface Channels {
  pixelBytes: 2 | 3 | 4 | 8;
  /** The lowest bit of each colour, or of its top 8 bits if it has more. */
  red: number;
  green: number;
  blue: number;
}

export const [ARGB8888, XRGB8888] = [0, 1];

/** The other codes are DRM's four characters. A screen is opaque, so formats with alpha read as those without. */
const family = (names: string, channels: Channels): [number, Channels][] =>
  names.split(' ').map((name) => [Buffer.from(name).readUInt32LE(), channels]);

/** The best come first. */
const FORMATS = new Map<number, Channels>([
  [XRGB8888, { pixelBytes: 4, red: 16, green: 8, blue: 0 }],
  [ARGB8888, { pixelBytes: 4, red: 16, green: 8, blue: 0 }],
  ...family('XB24 AB24', { pixelBytes: 4, red: 0, green: 8, blue: 16 }),
  ...family('RX24 RA24', { pixelBytes: 4, red: 24, green: 16, blue: 8 }),
  ...family('BX24 BA24', { pixelBytes: 4, red: 8, green: 16, blue: 24 }),
  ...family('XR30 AR30', { pixelBytes: 4, red: 22, green: 12, blue: 2 }),
  ...family('XB30 AB30', { pixelBytes: 4, red: 2, green: 12, blue: 22 }),
  ...family('RX30 RA30', { pixelBytes: 4, red: 24, green: 14, blue: 4 }),
  ...family('BX30 BA30', { pixelBytes: 4, red: 4, green: 14, blue: 24 }),
  ...family('RG24', { pixelBytes: 3, red: 16, green: 8, blue: 0 }),
  ...family('BG24', { pixelBytes: 3, red: 0, green: 8, blue: 16 }),
  ...family('XB48 AB48', { pixelBytes: 8, red: 8, green: 24, blue: 40 }),
  ...family('RG16', { pixelBytes: 2, red: 11, green: 5, blue: 0 }),
  ...family('BG16', { pixelBytes: 2, red: 0, green: 5, blue: 11 }),
]);

export const isBgrx = (code: number): boolean => code === XRGB8888 || code === ARGB8888;

export function formatName(code: number): string {
  if (isBgrx(code)) return code === XRGB8888 ? 'XR24' : 'AR24';
  return Buffer.from(Uint32Array.of(code).buffer).toString('latin1');
}

/** The format with no padding between its rows. */
export const packedFormat = (code: number, { width, height }: Size): BufferFormat => ({
  code,
  width,
  height,
  stride: width * (FORMATS.get(code)?.pixelBytes ?? 0),
});

/** Undefined if we can read none of them. */
export const bestFormat = (offers: readonly BufferFormat[]): BufferFormat | undefined =>
  [...FORMATS.keys()].flatMap((code) => offers.filter((offer) => offer.code === code))[0];

/** Converts `rect` of a buffer to BGRX, at the same place in `to`, whose rows have no padding. */
export function convertToBgrx(bytes: Buffer, format: BufferFormat, rect: Rect, to: Uint32Array): void {
  const channels = FORMATS.get(format.code)!;
  const { pixelBytes } = channels;
  const convertRow = pixelBytes === 2 ? convert565 : convertBytes;
  const from = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const target = Buffer.from(to.buffer, to.byteOffset, to.byteLength);
  // Rows that lie end to end go in one call.
  if (pixelBytes === 4 && format.stride === 4 * rect.width)
    return toArgb(
      bytes.subarray(rect.y * format.stride, (rect.y + rect.height) * format.stride),
      target,
      rect.y * format.stride,
      channels,
    );
  for (let y = rect.y; y < rect.y + rect.height; y++) {
    const [at, start] = [y * format.stride + rect.x * pixelBytes, y * format.width + rect.x];
    if (pixelBytes === 4) toArgb(bytes.subarray(at, at + 4 * rect.width), target, 4 * start, channels);
    else convertRow(from, at, to.subarray(start, start + rect.width), channels);
  }
}

function convertBytes(from: DataView, at: number, row: Uint32Array, channels: Channels): void {
  const [red, green, blue] = [channels.red >> 3, channels.green >> 3, channels.blue >> 3];
  for (let x = 0; x < row.length; x++, at += channels.pixelBytes)
    row[x] = (from.getUint8(at + red) << 16) | (from.getUint8(at + green) << 8) | from.getUint8(at + blue);
}

/** Repeats a colour's top bits below it, so that white stays white. */
const widen = (value: number, bits: number): number => (value << (8 - bits)) | (value >> (2 * bits - 8));

function convert565(from: DataView, at: number, row: Uint32Array, { red, green, blue }: Channels): void {
  for (let x = 0; x < row.length; x++, at += 2) {
    const word = from.getUint16(at, true);
    row[x] =
      (widen((word >> red) & 31, 5) << 16) |
      (widen((word >> green) & 63, 6) << 8) |
      widen((word >> blue) & 31, 5);
  }
}
