import type { Chapter } from '../chapters.js';
import type { ByteSink } from '../io/byte-sink.js';
import { atom, ATOM_HEADER_BYTES, atomHeader } from '../mov/atoms.js';
import { storeChapter, type StoredChapter } from '../mov/chapter-track.js';
import { FRAGMENTED_FILE_TYPE, lengthOf, WIDE_HEADER_BYTES, wideDataHeader } from './boxes.js';
import { dataBytes, fragmentHeaders } from './fragment.js';
import {
  chapterIndexBytes,
  fragmentedMovieBox,
  fragmentsDuration,
  movieBox,
  movieFixedBytes,
  movieTimescale,
} from './movie-box.js';
import type { Mp4Track } from './mp4-track.js';
import { SampleIndex, type Mp4Sample } from './sample-index.js';

/** Where the `moov` box that the fragments follow starts. */
const FRAGMENTED_HEADER_AT = FRAGMENTED_FILE_TYPE.length + WIDE_HEADER_BYTES;

/**
 * Writes a fragmented file, and at the end turns it into a plain one:
 *
 *     while writing   ftyp free moov moof mdat moof mdat ...
 *     finished        ftyp mdat............................. moov
 *
 * It is valid between any two writes and within any append. What is appended counts as free space until it is whole,
 * and one small patch then brings it into effect.
 */
export class FragmentWriter {
  readonly indexes: SampleIndex[];
  readonly #durationAt: number;
  /** Where the header ends, and then each fragment. */
  readonly #ends: number[];
  #chapters: StoredChapter[] = [];

  /** The video comes first. */
  constructor(
    private readonly sink: ByteSink,
    private readonly tracks: readonly Mp4Track[],
    recordingId?: Uint8Array,
  ) {
    this.indexes = tracks.map((track) => new SampleIndex(track));
    const { bytes, durationAt } = fragmentedMovieBox(tracks, recordingId);
    const roomForDataHeader = atom('free', Buffer.alloc(WIDE_HEADER_BYTES - ATOM_HEADER_BYTES));
    sink.append(Buffer.concat([FRAGMENTED_FILE_TYPE, roomForDataHeader, bytes]));
    this.#durationAt = FRAGMENTED_HEADER_AT + durationAt;
    this.#ends = [sink.size];
  }

  /** The most that `finish` adds. */
  get indexBytes(): number {
    const fixedBytes = movieFixedBytes(this.tracks.length) + chapterIndexBytes(this.#chapters.length);
    return this.indexes.reduce((sum, { rowBytes }) => sum + rowBytes, fixedBytes);
  }

  /** Takes each track's samples. If it throws, none of them counts. */
  writeFragment(samplesByTrack: readonly (readonly Mp4Sample[])[]): void {
    const { sink, indexes } = this;
    const runs = indexes
      .map(({ count, track }, i) => ({
        trackId: i + 1,
        firstTick: count * track.sampleTicks,
        samples: samplesByTrack[i]!,
      }))
      .filter(({ samples }) => samples.length > 0);
    if (runs.length === 0) return;
    const [start, headers] = [sink.size, fragmentHeaders(this.#ends.length, runs)];
    sink.append(headers);
    for (const { samples } of runs) for (const { bytes } of samples) sink.append(bytes);
    sink.patch(start + 4, Buffer.from('moof'));
    let offset = start + headers.length;
    for (const { trackId, samples } of runs) {
      indexes[trackId - 1]!.addChunk(offset, samples);
      offset += dataBytes(samples);
    }
    this.#ends.push(sink.size);
    this.#stateDuration();
  }

  /** It lies between the fragments as free space, until the index makes it a sample of the chapter track. */
  writeChapter(chapter: Chapter): void {
    const stored = storeChapter(this.sink, chapter);
    this.sink.flush();
    this.#chapters.push(stored);
  }

  /** Discards the fragments that end past `size`. */
  rewind(size: number): void {
    while (this.#ends.length > 1 && this.#ends.at(-1)! > size) this.#ends.pop();
    const end = this.#ends.at(-1)!;
    for (const index of this.indexes) index.truncate(end);
    this.#chapters = this.#chapters.filter(({ offset }) => offset < end);
    this.sink.rewind(Math.min(size, end));
  }

  finish(): void {
    const index = movieBox(this.indexes, this.#chapters);
    // The `mdat` box takes in this header, which uncovers the index and hides the fragments' headers at once.
    this.sink.append(atomHeader('free', ATOM_HEADER_BYTES + lengthOf(index)));
    const dataEnd = this.sink.size;
    for (const piece of index) this.sink.append(piece);
    this.sink.patch(FRAGMENTED_FILE_TYPE.length, wideDataHeader(dataEnd - FRAGMENTED_FILE_TYPE.length));
  }

  /** Firefox takes the length of a fragmented file from this. */
  #stateDuration(): void {
    const { count, track } = this.indexes[0]!;
    const movieTicks = Math.round(
      (count * track.sampleTicks * movieTimescale(this.tracks)) / track.timescale,
    );
    this.sink.patch(this.#durationAt, fragmentsDuration(movieTicks));
  }
}
