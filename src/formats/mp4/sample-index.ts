import { atom, be16, be32, chunkOffsets, runs, table } from '../mov/atoms.js';
import { box, type Pieces } from './boxes.js';
import type { Mp4Track } from './mp4-track.js';

export interface Mp4Sample {
  bytes: Uint8Array;
  keyframe: boolean;
}

const SIZE_BYTES = 4;
/** The most that the tables take for a sample: its size, and its number if it is a keyframe. */
export const SAMPLE_INDEX_BYTES = 8;
/** And for a chunk: a 64-bit offset, and a row for its count of samples. */
export const CHUNK_INDEX_BYTES = 20;

/** Where a track's samples are. A chunk is a run of them with nothing between. */
export class SampleIndex {
  count = 0;
  /** The content of `stsz` as it is stored, so that finishing a long file has nothing to convert. */
  #sizes = Buffer.alloc(1024);
  /** Numbered from 1. */
  readonly #keyframes: number[] = [];
  readonly #chunkOffsets: number[] = [];
  readonly #chunkCounts: number[] = [];

  constructor(readonly track: Mp4Track) {}

  /** The most that the tables' rows take. */
  get rowBytes(): number {
    return SIZE_BYTES * (this.count + this.#keyframes.length) + CHUNK_INDEX_BYTES * this.#chunkOffsets.length;
  }

  addChunk(offset: number, samples: readonly Mp4Sample[]): void {
    if (samples.length === 0) return;
    const neededBytes = SIZE_BYTES * (this.count + samples.length);
    if (neededBytes > this.#sizes.length) {
      const grown = Buffer.alloc(2 * neededBytes);
      this.#sizes.copy(grown);
      this.#sizes = grown;
    }
    for (const { bytes, keyframe } of samples) {
      this.#sizes.writeUInt32BE(bytes.length, SIZE_BYTES * this.count++);
      if (keyframe && this.track.size) this.#keyframes.push(this.count);
    }
    this.#chunkOffsets.push(offset);
    this.#chunkCounts.push(samples.length);
  }

  /** Forgets the chunks that start at this offset or after it. */
  truncate(offset: number): void {
    while (this.#chunkOffsets.length > 0 && this.#chunkOffsets.at(-1)! >= offset) {
      this.#chunkOffsets.pop();
      this.count -= this.#chunkCounts.pop()!;
    }
    while ((this.#keyframes.at(-1) ?? 0) > this.count) this.#keyframes.pop();
  }

  /** The `stbl` box. The last sample is cut short to end at `endTicks`. */
  sampleTable(endTicks: number): Pieces {
    const { count, track } = this;
    const lastTicks = endTicks - (count - 1) * track.sampleTicks;
    const durations = track.frameTicks
      ? track.frameTicks.map((ticks) => [1, ticks])
      : lastTicks === track.sampleTicks
        ? [[count, lastTicks]]
        : [
            [count - 1, track.sampleTicks],
            [1, lastTicks],
          ];
    return box(
      'stbl',
      atom('stsd', be32([0, 1]), track.sampleEntry),
      table('stts', 2, count > 0 ? durations.filter(([samples]) => samples! > 0).flat() : []),
      track.size && count > 0 ? table('stss', 1, this.#keyframes) : [],
      table(
        'stsc',
        3,
        runs(this.#chunkCounts, (samples, first) => [first + 1, samples, 1]),
      ),
      box('stsz', be32([0, 0, count]), this.#sizes.subarray(0, SIZE_BYTES * count)),
      chunkOffsets(this.#chunkOffsets),
      !track.size && count > 0 ? preRoll(count) : [],
    );
  }
}

/** Says that each packet needs the one before it. Without it Apple's players assume an encoder delay of their own. */
function preRoll(count: number): Pieces {
  const type = Buffer.from('roll');
  return [
    atom('sgpd', be16(0x100, 0), type, be32([2, 1]), be16(-1)),
    atom('sbgp', be32([0]), type, be32([1, count, 1])),
  ];
}
