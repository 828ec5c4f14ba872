import { CHUNK_HEADER_BYTES, chunk, fourcc, u16, u32, u64 } from '../riff/chunks.js';

/** Segments that a track's super index has room for. At 1 GiB each, this bounds a file's size. */
export const MAX_SEGMENTS = 256;
export const LEGACY_ENTRY_BYTES = 16;
export const STANDARD_ENTRY_BYTES = 8;
export const STANDARD_INDEX_HEADER_BYTES = 32;

export const LEGACY_KEYFRAME = 0x10;
/** For a chunk that takes no time, which is a change of palette. */
export const LEGACY_NO_TIME = 0x100;
export const STANDARD_NOT_KEYFRAME = 0x80000000;
const INDEX_OF_INDEXES = 0x0000;
const INDEX_OF_CHUNKS = 0x0100;
const FIELDS = 4;

export const paletteId = (chunkId: string): string => `${chunkId.slice(0, 2)}pc`;

export interface IndexEntry {
  track: number;
  /** Of the chunk's header, from the segment's `movi` code. */
  offset: number;
  size: number;
  /** As in `idx1`. */
  flags: number;
}

/** One row of a super index: where a segment's standard index lies, and the stream ticks that it covers. */
export interface SegmentReference {
  offset: number;
  size: number;
  ticks: number;
}

/** The chunks of one RIFF segment, packed so that hours of them stay small. */
export class SegmentIndex {
  length = 0;
  #fields = new Uint32Array(FIELDS * 1024);

  add({ track, offset, size, flags }: IndexEntry): void {
    const at = this.length++ * FIELDS;
    if (at === this.#fields.length) {
      const grown = new Uint32Array(at * 2);
      grown.set(this.#fields);
      this.#fields = grown;
    }
    this.#fields.set([track, offset, size, flags], at);
  }

  at(position: number): IndexEntry {
    const at = position * FIELDS;
    const fields = this.#fields;
    return {
      track: fields[at]!,
      offset: fields[at + 1]!,
      size: fields[at + 2]!,
      flags: fields[at + 3]!,
    };
  }

  *[Symbol.iterator](): Iterator<IndexEntry> {
    for (let i = 0; i < this.length; i++) yield this.at(i);
  }

  /** The `idx1` chunk of AVI 1.0. */
  legacy(chunkIds: readonly string[]): Buffer {
    const rows = Buffer.alloc(this.length * LEGACY_ENTRY_BYTES);
    let at = 0;
    for (const entry of this) {
      at += rows.write(
        entry.flags & LEGACY_NO_TIME ? paletteId(chunkIds[entry.track]!) : chunkIds[entry.track]!,
        at,
        'latin1',
      );
      at = rows.writeUInt32LE(entry.flags, at);
      at = rows.writeUInt32LE(entry.offset, at);
      at = rows.writeUInt32LE(entry.size, at);
    }
    return chunk('idx1', rows);
  }

  /** A track's `ix##` chunk of OpenDML, whose offsets point past each chunk's header. */
  standard(track: number, chunkId: string, moviOffset: number): Buffer {
    const rows = Buffer.alloc(this.length * STANDARD_ENTRY_BYTES);
    let at = 0;
    for (const entry of this) {
      if (entry.track !== track || entry.flags & LEGACY_NO_TIME) continue;
      at = rows.writeUInt32LE(entry.offset + CHUNK_HEADER_BYTES, at);
      at = rows.writeUInt32LE(entry.size + (entry.flags & LEGACY_KEYFRAME ? 0 : STANDARD_NOT_KEYFRAME), at);
    }
    const head = [
      u16(2, INDEX_OF_CHUNKS),
      u32(at / STANDARD_ENTRY_BYTES),
      fourcc(chunkId),
      u64(moviOffset),
      u32(0),
    ];
    return chunk(`ix${chunkId.slice(0, 2)}`, ...head, rows.subarray(0, at));
  }
}

/** A track's `indx` chunk, always of the same size. */
export function superIndex(chunkId: string, segments: readonly SegmentReference[]): Buffer {
  const rows = segments.flatMap(({ offset, size, ticks }) => [u64(offset), u32(size, ticks)]);
  const head = [u16(4, INDEX_OF_INDEXES), u32(segments.length), fourcc(chunkId), u32(0, 0, 0)];
  return chunk('indx', ...head, ...rows, Buffer.alloc(16 * (MAX_SEGMENTS - segments.length)));
}
