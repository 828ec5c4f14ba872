import { FormatError } from '../format-error.js';
import type { ByteSink } from '../io/byte-sink.js';
import { CHUNK_HEADER_BYTES, LIST_HEADER_BYTES, listHeader, padded } from '../riff/chunks.js';
import { blockBytes, type Track } from '../tracks.js';
import { headerList, newStreams, type Stream } from './avi-header.js';
import {
  LEGACY_ENTRY_BYTES,
  MAX_SEGMENTS,
  SegmentIndex,
  STANDARD_ENTRY_BYTES,
  STANDARD_INDEX_HEADER_BYTES,
} from './avi-index.js';
import { SEGMENT_BYTES } from './avi-size.js';

const PAD = new Uint8Array(1);

interface Segment {
  riffOffset: number;
  /** Of the `movi` code, from which index offsets count. */
  moviOffset: number;
  /** Set once the segment is closed; until then both ends are the end of the file. */
  moviEnd?: number;
  riffEnd?: number;
}

const ticksOf = (track: Track, sizeBytes: number): number =>
  track.kind === 'audio' ? sizeBytes / blockBytes(track) : 1;

/**
 * Streams samples into an AVI file, in the order given. The file is plain AVI 1.0 until it outgrows one
 * segment, and OpenDML from then on.
 */
export class AviWriter {
  readonly #sink: ByteSink;
  readonly #streams: Stream[];
  readonly #segmentBytes: number;
  readonly #segments: Segment[] = [];
  readonly #chunkHeader = Buffer.alloc(CHUNK_HEADER_BYTES);
  #index = new SegmentIndex();
  #firstSegmentFrames: number | undefined;
  #finished = false;

  constructor(sink: ByteSink, tracks: readonly Track[], segmentBytes = SEGMENT_BYTES) {
    this.#sink = sink;
    this.#streams = newStreams(tracks);
    this.#segmentBytes = segmentBytes;
    this.#openSegment();
    this.refreshHeaders();
  }

  /** Adds a frame, or whole blocks of sound. An empty frame repeats the one before it. */
  write(track: number, bytes: Uint8Array, keyframe: boolean): void {
    const stream = this.#streams[track];
    if (!stream) throw new FormatError(`There is no track ${track}: the file has ${this.#streams.length}.`);
    if (this.#finished) throw new FormatError('The AVI file is finished and takes no more samples.');
    const ticks = ticksOf(stream.track, bytes.length);
    if (!Number.isInteger(ticks))
      throw new FormatError(`${bytes.length} bytes are not whole blocks of sound.`);
    if (this.#index.length > 0 && this.#segmentBytesWith(bytes.length) > this.#segmentBytes)
      this.#nextSegment();

    const offset = this.#sink.size - this.#segment.moviOffset;
    this.#chunkHeader.write(stream.chunkId, 'latin1');
    this.#chunkHeader.writeUInt32LE(bytes.length, 4);
    this.#sink.append(this.#chunkHeader);
    this.#sink.append(bytes);
    if (bytes.length % 2) this.#sink.append(PAD);
    this.#index.add({ track, offset, size: bytes.length, keyframe });
    stream.ticks += ticks;
    stream.largestChunkBytes = Math.max(stream.largestChunkBytes, bytes.length);
  }

  /** Makes the headers describe all that is written, so that the file plays if nothing more ever comes. */
  refreshHeaders(): void {
    const first = this.#segments[0]!;
    if (this.#segment !== first) this.#patchSegment(this.#segment);
    this.#patchSegment(first);
  }

  /** Writes the index. Finishing twice is harmless. */
  finish(): void {
    if (this.#finished) return;
    this.#closeSegment(this.#segments.length > 1);
    this.refreshHeaders();
    this.#finished = true;
  }

  get #segment(): Segment {
    return this.#segments.at(-1)!;
  }

  get #frames(): number {
    return this.#streams.find(({ track }) => track.kind === 'video')?.ticks ?? 0;
  }

  #segmentBytesWith(payloadBytes: number): number {
    const entries = this.#index.length + 1;
    const standard = this.#streams.length * STANDARD_INDEX_HEADER_BYTES + entries * STANDARD_ENTRY_BYTES;
    const legacy = this.#segments.length === 1 ? CHUNK_HEADER_BYTES + entries * LEGACY_ENTRY_BYTES : 0;
    return (
      this.#sink.size -
      this.#segment.riffOffset +
      CHUNK_HEADER_BYTES +
      padded(payloadBytes) +
      standard +
      legacy
    );
  }

  #nextSegment(): void {
    if (this.#segments.length === MAX_SEGMENTS) {
      throw new FormatError(`The AVI file is full at ${MAX_SEGMENTS} segments. Go on in a new file.`);
    }
    this.#closeSegment(true);
    this.refreshHeaders();
    this.#index = new SegmentIndex();
    this.#openSegment();
  }

  #openSegment(): void {
    const riffOffset = this.#sink.size;
    const headerBytes = riffOffset === 0 ? this.#headerList().length : 0;
    this.#sink.append(this.#segmentHead(riffOffset === 0, headerBytes + LIST_HEADER_BYTES, 0));
    this.#segments.push({ riffOffset, moviOffset: this.#sink.size - 4 });
  }

  #closeSegment(openDml: boolean): void {
    const segment = this.#segment;
    const references = (openDml ? this.#streams : []).map((stream, track) => {
      const bytes = this.#index.standard(track, stream.chunkId, segment.moviOffset);
      const earlier = stream.segments.reduce((sum, { ticks }) => sum + ticks, 0);
      const reference = { offset: this.#sink.size, size: bytes.length, ticks: stream.ticks - earlier };
      this.#sink.append(bytes);
      return reference;
    });
    const moviEnd = this.#sink.size;
    if (this.#segments.length === 1) {
      this.#sink.append(this.#index.legacy(this.#streams.map(({ chunkId }) => chunkId)));
      this.#firstSegmentFrames = this.#frames;
    }
    references.forEach((reference, track) => this.#streams[track]!.segments.push(reference));
    segment.moviEnd = moviEnd;
    segment.riffEnd = this.#sink.size;
  }

  #patchSegment({
    riffOffset,
    moviOffset,
    moviEnd = this.#sink.size,
    riffEnd = this.#sink.size,
  }: Segment): void {
    const head = this.#segmentHead(
      riffOffset === 0,
      riffEnd - riffOffset - LIST_HEADER_BYTES,
      moviEnd - moviOffset - 4,
    );
    this.#sink.patch(riffOffset, head);
  }

  #segmentHead(first: boolean, riffBytes: number, moviBytes: number): Buffer {
    const riff = first
      ? [listHeader('RIFF', 'AVI ', riffBytes), this.#headerList()]
      : [listHeader('RIFF', 'AVIX', riffBytes)];
    return Buffer.concat([...riff, listHeader('LIST', 'movi', moviBytes)]);
  }

  #headerList(): Buffer {
    return headerList(this.#streams, {
      indexed: this.#firstSegmentFrames !== undefined,
      firstSegmentFrames: this.#firstSegmentFrames ?? this.#frames,
      fileBytes: this.#sink.size,
    });
  }
}
