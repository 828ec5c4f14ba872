/* One track of a QuickTime file that is being written: where its samples are, as the tables of its header state it. */
import { blockBytes, type AudioTrack, type VideoTrack } from '../tracks.js';
import { be32, halves } from './atoms.js';

/** A run of samples with nothing between them. */
interface Chunk {
  offset: number;
  size: number;
  /** Frames, or blocks of sound. */
  samples: number;
  /** The slots that its frames last, or again the blocks. */
  ticks: number;
}

export interface StoredFrame {
  size: number;
  keyframe: boolean;
}

/** The rows of a sample table, as they are stored. Rows are added at the end, and only the last two ever change. */
export class SampleTable {
  rows = 0;
  #bytes = Buffer.alloc(256);

  constructor(
    readonly type: string,
    readonly rowBytes: number,
  ) {}

  get bytes(): Buffer {
    return this.#bytes.subarray(0, this.rows * this.rowBytes);
  }

  cell(row: number, column = 0): number {
    return this.#bytes.readUInt32BE(row * this.rowBytes + 4 * column);
  }

  /** Undefined if it has no rows. */
  last(column = 0): number | undefined {
    return this.rows > 0 ? this.cell(this.rows - 1, column) : undefined;
  }

  push(...cells: number[]): void {
    if ((this.rows + 1) * this.rowBytes > this.#bytes.length)
      this.#bytes = Buffer.concat([this.#bytes], 2 * this.#bytes.length);
    const at = this.rows++ * this.rowBytes;
    cells.forEach((cell, column) => this.#bytes.writeUInt32BE(cell, at + 4 * column));
  }
}

/** The most that the tables take for a chunk: a 64-bit offset, and its count of samples. */
export const CHUNK_ROW_BYTES = 20;
/** And for a frame: its size, its duration, and its number if it is a keyframe. */
export const FRAME_ROW_BYTES = 16;

export class MovStream {
  ticks = 0;
  readonly #chunks: Chunk[] = [];
  readonly #durations = new SampleTable('stts', 8);
  readonly #keyframes = new SampleTable('stss', 4);
  readonly #chunkSamples = new SampleTable('stsc', 12);
  readonly #sizes = new SampleTable('stsz', 4);
  #offsets = new SampleTable('stco', 4);

  constructor(public track: VideoTrack | AudioTrack) {}

  get lastChunk(): Readonly<Chunk> | undefined {
    return this.#chunks.at(-1);
  }

  get frames(): number {
    return this.#sizes.rows;
  }

  /** What the rows take, with every offset counted at 64 bits. */
  get rowBytes(): number {
    const tables = [this.#durations, this.#keyframes, this.#chunkSamples, this.#sizes];
    return tables.reduce((sum, { rows, rowBytes }) => sum + rows * rowBytes, 8 * this.#offsets.rows);
  }

  /** Each table in the header's order, with the fields before its rows. Without `stss` every frame is a keyframe. */
  get tables(): [table: SampleTable, fields: Buffer][] {
    const isAllKeyframes = this.#keyframes.rows === this.frames;
    const sizeFields = this.track.kind === 'audio' ? [blockBytes(this.track), this.ticks] : [0, this.frames];
    return [this.#durations, this.#keyframes, this.#chunkSamples, this.#sizes, this.#offsets]
      .filter((table) => table !== this.#keyframes || !isAllKeyframes)
      .map((table) => [table, be32([0, ...(table === this.#sizes ? sizeFields : [table.rows])])]);
  }

  /** Adds a chunk of frames that last one slot each. */
  addFrames(offset: number, frames: readonly StoredFrame[]): void {
    for (const { size, keyframe } of frames) {
      this.#sizes.push(size);
      if (keyframe) this.#keyframes.push(this.frames);
    }
    this.#addDurations(frames.length, this.#tickDuration);
    const size = frames.reduce((sum, frame) => sum + frame.size, 0);
    this.#addChunk({ offset, size, samples: frames.length, ticks: frames.length });
  }

  /** Makes the last frame last one slot longer. */
  repeatFrame(): void {
    const duration = this.#durations.last(1)!;
    this.#dropDurations(1);
    this.#addDurations(1, duration + this.#tickDuration);
    this.#chunks.at(-1)!.ticks++;
    this.ticks++;
  }

  /** With `continues`, it lies right after the last chunk, and joins that. */
  addSound(offset: number, size: number, continues: boolean): void {
    const blocks = size / blockBytes(this.track as AudioTrack);
    const before = continues ? this.#dropChunk() : { offset, size: 0, samples: 0 };
    const samples = before.samples + blocks;
    this.#addDurations(samples, 1);
    this.#addChunk({ offset: before.offset, size: before.size + size, samples, ticks: samples });
  }

  /** Forgets the chunks that end past this size. */
  truncate(size: number): void {
    for (let last; (last = this.lastChunk) && last.offset + last.size > size;) this.#dropChunk();
  }

  /** The same video with a sample for each slot. A repeat points at the bytes of the frame that it repeats. */
  atConstantRate(): MovStream {
    const stream = new MovStream(this.track);
    for (const { offset, size, ticks } of this.#chunks)
      for (let slot = 0; slot < ticks; slot++) stream.addFrames(offset, [{ size, keyframe: true }]);
    return stream;
  }

  get #tickDuration(): number {
    return this.track.kind === 'video' ? this.track.rate.den : 1;
  }

  #addChunk(chunk: Chunk): void {
    if (chunk.offset >= 2 ** 32 && this.#offsets.type === 'stco') {
      this.#offsets = new SampleTable('co64', 8);
      for (const { offset } of this.#chunks) this.#offsets.push(...halves(offset));
    }
    this.#chunks.push(chunk);
    this.#offsets.push(...(this.#offsets.type === 'stco' ? [chunk.offset] : halves(chunk.offset)));
    if (this.#chunkSamples.last(1) !== chunk.samples)
      this.#chunkSamples.push(this.#chunks.length, chunk.samples, 1);
    this.ticks += chunk.ticks;
  }

  #dropChunk(): Chunk {
    if (this.#chunkSamples.last() === this.#chunks.length) this.#chunkSamples.rows--;
    const chunk = this.#chunks.pop()!;
    this.#offsets.rows--;
    this.#dropDurations(chunk.samples);
    if (this.track.kind === 'video') this.#sizes.rows -= chunk.samples;
    while ((this.#keyframes.last() ?? 0) > this.frames) this.#keyframes.rows--;
    this.ticks -= chunk.ticks;
    return chunk;
  }

  #addDurations(count: number, duration: number): void {
    const table = this.#durations;
    const before = table.last(1) === duration ? table.cell(--table.rows) : 0;
    table.push(before + count, duration);
  }

  #dropDurations(count: number): void {
    const table = this.#durations;
    while (count > 0) {
      const [inRow, duration] = [table.last()!, table.last(1)!];
      table.rows--;
      if (inRow > count) table.push(inRow - count, duration);
      count -= inRow;
    }
  }
}
