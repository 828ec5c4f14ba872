/* Reads a struct spa_buffer. The compositor writes its contents, so every size in it is checked. */
import koffi from 'koffi';
import { intersect, type Point, type Rect } from '../../../screen-data/geometry.js';
import type { CursorShape } from '../../../screen-data/pixels.js';
import { copyPixels, type Pixels } from '../pixel-layout.js';
import type { BufferMaps } from './buffer-maps.js';
import { LAYOUTS, META, type VideoFormat } from './stream-params.js';

const CHUNK_CORRUPTED = 1;
const HEADER = { discontinuous: 1, corrupted: 2, bytes: 32 };
const DATA = { pointer: 1, memfd: 2 };
const CURSOR_BYTES = 28;
const BITMAP_BYTES = 20;
const INVISIBLE: CursorShape = { width: 0, height: 0, hotspot: { x: 0, y: 0 }, pixels: new Uint32Array(0) };

export interface StreamPicture {
  pixels: Pixels;
  /** The part that holds the picture. A window fills only some of a buffer. */
  crop: Rect;
  /** Undefined if the compositor sends no damage metadata. */
  damage: Rect[] | undefined;
  /** Undefined if it sends no transform. */
  transform: number | undefined;
}

/** Where a buffer stands in its stream. */
export interface BufferStamp {
  /** It counts the buffers that were sent. Mutter 43 leaves it at 0. */
  sequence: number;
  ptsNs: number;
}

/** Its pixels may change once the buffer is given back. Coordinates are those of the whole buffer. */
export interface StreamBuffer {
  /** Undefined where it gives no proof that no damage was lost. */
  stamp?: BufferStamp;
  /** Absent when only the pointer changed. */
  picture?: StreamPicture;
  /** The position is undefined while the pointer is elsewhere. The shape is given only when it changes. */
  pointer?: { position: Point | undefined; shape?: CursorShape };
}

const view = (address: bigint, bytes: number): Buffer => Buffer.from(koffi.view(address, bytes));

const pointAt = (bytes: Buffer, at: number): Point => ({
  x: bytes.readInt32LE(at),
  y: bytes.readInt32LE(at + 4),
});

/** The list ends at the first empty region. */
function readRegions(bytes: Buffer | undefined): Rect[] {
  const rects = [];
  for (let at = 0; bytes && at + 16 <= bytes.length; at += 16) {
    const { x, y } = pointAt(bytes, at);
    const [width, height] = [bytes.readUInt32LE(at + 8), bytes.readUInt32LE(at + 12)];
    if (width === 0 || height === 0) break;
    rects.push({ x, y, width, height });
  }
  return rects;
}

function readShape(bitmap: Buffer, hotspot: Point): CursorShape | undefined {
  if (bitmap.length < BITMAP_BYTES) return undefined;
  const [format = 0, width = 0, height = 0, stride = 0, offset = 0] = [0, 4, 8, 12, 16].map((at) =>
    bitmap.readUInt32LE(at),
  );
  if (width === 0 || height === 0 || offset === 0) return INVISIBLE;
  const layout = LAYOUTS.get(format);
  if (!layout || stride < width * layout.length || offset + stride * height > bitmap.length) return undefined;
  const pixels = new Uint32Array(width * height);
  copyPixels(
    { bytes: bitmap.subarray(offset), layout, stride },
    { x: 0, y: 0, width, height },
    pixels,
    0,
    width,
  );
  return { width, height, hotspot, pixels };
}

function readPointer(bytes: Buffer | undefined): StreamBuffer['pointer'] {
  if (!bytes || bytes.length < CURSOR_BYTES) return undefined;
  if (bytes.readUInt32LE(0) === 0) return { position: undefined };
  const bitmapAt = bytes.readUInt32LE(24);
  const shape = bitmapAt < CURSOR_BYTES ? undefined : readShape(bytes.subarray(bitmapAt), pointAt(bytes, 16));
  return { position: pointAt(bytes, 8), shape };
}

/** The memory of a struct spa_data. */
function memoryOf(data: Buffer, maps: BufferMaps): Buffer | undefined {
  const [type, fd] = [data.readUInt32LE(0), data.readInt32LE(8)];
  const [start, capacity, address] = [data.readUInt32LE(16), data.readUInt32LE(20), data.readBigUInt64LE(24)];
  if (type === DATA.memfd) return maps.bytesOf(fd, start + capacity)?.subarray(start);
  return type === DATA.pointer && address ? view(address, capacity) : undefined;
}

function readPixels(
  memory: Buffer,
  chunk: Buffer,
  { layout, width, height }: VideoFormat,
): Pixels | undefined {
  const rowBytes = width * layout.length;
  // Some producers give no stride.
  const stride = chunk.readInt32LE(8) || Math.floor(chunk.readUInt32LE(4) / height);
  const offset = chunk.readUInt32LE(0);
  if (stride < rowBytes || offset + (height - 1) * stride + rowBytes > memory.length) return undefined;
  return { bytes: memory.subarray(offset), layout, stride };
}

function readHeader(bytes: Buffer | undefined): { isCorrupted: boolean; stamp?: BufferStamp } {
  if (!bytes || bytes.length < HEADER.bytes) return { isCorrupted: false };
  const flags = bytes.readUInt32LE(0);
  const isCorrupted = (flags & HEADER.corrupted) !== 0;
  if (isCorrupted || flags & HEADER.discontinuous) return { isCorrupted };
  return { isCorrupted, stamp: { sequence: bytes.readUInt32LE(24), ptsNs: Number(bytes.readBigInt64LE(8)) } };
}

export function readBuffer(address: bigint, format: VideoFormat, maps: BufferMaps): StreamBuffer {
  const head = view(address, 24);
  const metas = new Map<number, Buffer>();
  for (let i = 0; i < head.readUInt32LE(0); i++) {
    const meta = view(head.readBigUInt64LE(8) + BigInt(16 * i), 16);
    if (meta.readUInt32LE(4) > 0)
      metas.set(meta.readUInt32LE(0), view(meta.readBigUInt64LE(8), meta.readUInt32LE(4)));
  }
  const pointer = readPointer(metas.get(META.cursor));
  const { isCorrupted, stamp } = readHeader(metas.get(META.header));
  if (isCorrupted || head.readUInt32LE(4) === 0) return { pointer };
  const data = view(head.readBigUInt64LE(16), 40);
  const chunk = view(data.readBigUInt64LE(32), 16);
  // Only the pointer changed. Mutter then empties the chunk, but KWin only flags it.
  if (chunk.readUInt32LE(4) === 0 || chunk.readUInt32LE(12) & CHUNK_CORRUPTED) return { stamp, pointer };
  const memory = memoryOf(data, maps);
  const pixels = memory && readPixels(memory, chunk, format);
  if (!pixels) return { pointer };
  const whole = { x: 0, y: 0, width: format.width, height: format.height };
  const crop = intersect(readRegions(metas.get(META.crop))[0] ?? whole, whole) ?? whole;
  const damage = readRegions(metas.get(META.damage));
  const turn = metas.get(META.transform);
  const transform = turn && turn.length >= 4 ? turn.readUInt32LE(0) : undefined;
  const picture = { pixels, crop, damage: damage.length > 0 ? damage : undefined, transform };
  return { stamp, pointer, picture };
}
