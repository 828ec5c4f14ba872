/*
 * A TSCC frame is run-length coding inside one zlib stream. Bands are deflated apart, each ending on a byte
 * boundary, so that they can be made in parallel or kept from an earlier frame, and then joined.
 */
import { constants, deflateRawSync } from 'node:zlib';
import { bufferOf, copyInto } from '../../io/copy.js';
import { PIXEL_BYTES, type Picture } from '../picture.js';
import { encodeRleRow, END_OF_FRAME, maxRleRowBytes, skipRows } from '../rle/rle.js';

/** An encoded band starts with the checksum and the length of its run-length coding. */
const BAND_HEADER_BYTES = 8;
const ZLIB_HEADER = Uint8Array.of(0x78, 0x01);
const STORED_HEADER_BYTES = 5;

const MODULUS = 65521;
/** The most bytes whose sums stay within 31 bits. */
const BLOCK = 3800;

/** The checksum that ends a zlib stream. */
export function adler32(bytes: Uint8Array): number {
  let low = 1;
  let high = 0;
  for (let at = 0; at < bytes.length;) {
    for (const end = Math.min(bytes.length, at + BLOCK); at < end; at++) {
      low = (low + bytes[at]!) | 0;
      high = (high + low) | 0;
    }
    low %= MODULUS;
    high %= MODULUS;
  }
  return high * 0x10000 + low;
}

/** The checksum of two pieces in a row, from their own checksums. */
export function joinAdler32(first: number, second: number, secondBytes: number): number {
  const carried = (first & 0xffff) + MODULUS - 1;
  const high = ((first >>> 16) + (second >>> 16) + carried * (secondBytes % MODULUS)) % MODULUS;
  return high * 0x10000 + ((carried + (second & 0xffff)) % MODULUS);
}

/** Deflate can expand incompressible data, but by far less than this margin. */
export const maxTsccBandBytes = (width: number, rows: number): number =>
  Math.ceil(maxRleRowBytes(width) * rows * 1.02) + 128;

let scratch = new Uint8Array(0);

const signedWords = ({ pixels }: Picture): Int32Array =>
  new Int32Array(pixels.buffer, pixels.byteOffset, pixels.length / PIXEL_BYTES);

/**
 * Encodes a band into `target` and returns its size. A delta skips what equals `previous`.
 * Either way `previous` is brought up to date.
 */
export function encodeTsccBand(
  band: Picture,
  previous: Picture,
  { delta, level }: { delta: boolean; level: number },
  target: Uint8Array,
): number {
  const { width, height } = band;
  if (scratch.length < maxRleRowBytes(width) * height)
    scratch = new Uint8Array(maxRleRowBytes(width) * height);
  const out = new DataView(scratch.buffer);
  const [pixels, before] = [signedWords(band), delta ? signedWords(previous) : undefined];
  let size = 0;
  for (let y = height - 1; y >= 0; y--)
    size = encodeRleRow(pixels, before, y * width, (y + 1) * width, out, size);
  copyInto(bufferOf(previous.pixels), 0, band.pixels);

  const coded = scratch.subarray(0, size);
  const deflated = deflateRawSync(coded, { level, finishFlush: constants.Z_SYNC_FLUSH });
  const slot = bufferOf(target);
  slot.writeUInt32LE(adler32(coded), 0);
  slot.writeUInt32LE(size, 4);
  copyInto(slot, BAND_HEADER_BYTES, deflated);
  return BAND_HEADER_BYTES + deflated.length;
}

/** Joins bands, given from the top down, into `target`. A number stands for that many unchanged rows. */
export function joinTsccBands(bands: readonly (Uint8Array | number)[], target: Buffer): Uint8Array {
  let at = 0;
  let checksum = 1;
  const put = (bytes: Uint8Array): void => {
    copyInto(target, at, bytes);
    at += bytes.length;
  };
  const store = (bytes: Uint8Array, isLast: boolean): void => {
    target[at] = Number(isLast);
    target.writeUInt16LE(bytes.length, at + 1);
    target.writeUInt16LE(bytes.length ^ 0xffff, at + 3);
    at += STORED_HEADER_BYTES;
    put(bytes);
    checksum = joinAdler32(checksum, adler32(bytes), bytes.length);
  };

  put(ZLIB_HEADER);
  let skipped = 0;
  for (const band of bands.toReversed()) {
    if (typeof band === 'number') {
      skipped += band;
      continue;
    }
    if (skipped > 0) store(skipRows(skipped), false);
    skipped = 0;
    const header = bufferOf(band);
    put(band.subarray(BAND_HEADER_BYTES));
    checksum = joinAdler32(checksum, header.readUInt32LE(0), header.readUInt32LE(4));
  }
  store(END_OF_FRAME, true);
  return target.subarray(0, target.writeUInt32BE(checksum, at));
}
