import type { Chapter } from '../chapters.js';
import { codecName } from '../codecs/codecs.js';
import { avcConfig, avcSample } from '../codecs/h264/avc-format.js';
import { FormatError } from '../format-error.js';
import type { ByteSink } from '../io/byte-sink.js';
import type { Muxer, SizeModel } from '../muxer.js';
import { toNumber } from '../rational.js';
import { RECORDING_ID_BYTES } from '../recording-id.js';
import { blockBytes, type AudioTrack, type VideoTrack } from '../tracks.js';
import { atom, ATOM_HEADER_BYTES, atomHeader, be32, halves } from './atoms.js';
import { CHAPTER_ROW_BYTES, CHAPTER_TRACK_BYTES, storeChapter, type StoredChapter } from './chapter-track.js';
import { headerBytes, HeaderSlot } from './header-slot.js';
import { movieContent } from './mov-header.js';
import { CHUNK_ROW_BYTES, FRAME_ROW_BYTES, MovStream } from './mov-stream.js';

const FILE_TYPE = atom('ftyp', Buffer.from('qt  '), be32([0x200]), Buffer.from('qt  '));
/** Headers without their tables' rows, with room to spare. */
const FIXED_BYTES_PER_TRACK = 1100;
const TABLES_PER_TRACK = 5;
/** A slot has this much more than its rows need, as free space after the tables. */
const GROWTH_SHARE = 1 / 8;
/** A repeat's size and offset in the constant-rate header. */
const REPEAT_ROW_BYTES = 12;
/** A longer file keeps its variable rate, since a row for each slot would take too long to write and to open. */
const MAX_CONSTANT_RATE_SLOTS = 2 ** 21;
/** Players read a chunk whole. */
const MAX_CHUNK_SECONDS = 0.5;
const MAX_HELD_BYTES = 1e6;
/** In bytes of rows, like every capacity. */
const FIRST_CAPACITY = 4096;
/** An `mdat` of size 0 runs to the end of the file. The `wide` atom keeps room for its 64-bit size. */
const OPEN_DATA = Buffer.concat([atom('wide'), atomHeader('mdat', 0)]);
/** Sample counts are 32-bit. */
export const MAX_MOV_BLOCKS = 2 ** 32 - 1;

const slotBytes = (tracks: number, capacity: number): number =>
  tracks * FIXED_BYTES_PER_TRACK + capacity * (1 + GROWTH_SHARE);

export function movSizeModel(tracks: number): SizeModel {
  // Capacity doubles, so all pairs of slots together have room for at most eight times the rows in use. The
  // constant-rate header holds them once more.
  const perRowByte =
    1 + 8 * (1 + GROWTH_SHARE) + (2 * tracks * FIXED_BYTES_PER_TRACK + OPEN_DATA.length) / FIRST_CAPACITY;
  const forRows = (bytes: number): number => Math.ceil(bytes * perRowByte);
  // Frames differ in their duration or in how many share a chunk, never in both.
  const [perFrame, perSound] = [forRows(CHUNK_ROW_BYTES + 8), forRows(CHUNK_ROW_BYTES)];
  return {
    sampleBytes: (bytes) => (bytes > 0 ? bytes + perFrame : REPEAT_ROW_BYTES),
    soundBytes: (bytes) => bytes + perSound,
    chapterListBytes: forRows(CHAPTER_TRACK_BYTES),
    fileBytes: (bytes) =>
      FILE_TYPE.length +
      2 * slotBytes(tracks, FIRST_CAPACITY) +
      slotBytes(tracks, 0) +
      OPEN_DATA.length +
      ATOM_HEADER_BYTES +
      RECORDING_ID_BYTES +
      bytes,
  };
}

interface HeldSample {
  bytes: Uint8Array;
  keyframe: boolean;
}

const isH264 = (track: VideoTrack | AudioTrack): boolean =>
  track.kind === 'video' && codecName(track.fourcc) === 'h264';

/**
 * Writes a classic QuickTime file that is valid at every moment. Two slots are kept for the `moov` atom:
 * each refresh fills the idle one and then swaps their types. When they are outgrown, a larger pair is
 * appended. An empty frame makes the one before it last longer.
 *
 * MLT takes a track's average rate for its frame rate, and rounds every time to that. With `constantRate`,
 * `finish` therefore appends a header that lists every slot as a sample.
 */
export class MovWriter implements Muxer {
  readonly #streams: MovStream[];
  #chapters: StoredChapter[] = [];
  /** Whether the samples of each track are held. */
  readonly #isHeld: boolean[];
  /** Whether each track is H.264 in Annex B, as opposed to the form in which it is stored. */
  readonly #isAnnexB: boolean[];
  /** For each track, the samples of its next chunk. */
  readonly #held: { samples: HeldSample[]; bytes: number }[];
  #capacity = 0;
  /** The next slot to fill comes first. */
  #slots: HeaderSlot[] = [];
  #activeSlot: number | undefined;
  #dataOffset = 0;
  #finished = false;

  constructor(
    private readonly sink: ByteSink,
    tracks: readonly (VideoTrack | AudioTrack)[],
    private readonly options: { constantRate?: boolean; recordingId?: Uint8Array } = {},
  ) {
    this.#streams = tracks.map((track) => new MovStream(track));
    // H.264 has a frame in every slot, so there the tracks would take turns all the time.
    this.#isHeld = tracks.map(
      (track) =>
        isH264(track) || (track.kind === 'audio' && (track.role === 'alternate' || tracks.some(isH264))),
    );
    this.#isAnnexB = tracks.map((track) => isH264(track) && !('config' in track && track.config));
    this.#held = tracks.map(() => ({ samples: [], bytes: 0 }));
    sink.append(FILE_TYPE);
    if (options.recordingId) sink.append(atom('free', options.recordingId));
    this.#addSlots(FIRST_CAPACITY);
    this.refreshHeaders();
  }

  /** The slots are large enough for all that is stored, and the file is whole without the constant-rate header. */
  get indexBytes(): number {
    return this.#held.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  ticks(track: number): number {
    return track in this.#streams ? this.#streams[track]!.ticks + this.#heldTicks(track) : 0;
  }

  /** Some tracks' samples are held until the next refresh, since each chunk adds rows to the header. */
  write(number: number, bytes: Uint8Array, keyframe = true): void {
    const stream = this.#streams[number];
    if (!stream || this.#finished)
      throw new FormatError(`The QuickTime file is finished, or has no track ${number}.`);
    const { track } = stream;
    if (bytes.length === 0) return track.kind === 'video' ? this.#repeat(number) : undefined;
    if (!this.#isHeld[number]) return this.#store(number, [{ bytes, keyframe: true }]);
    const isAnnexB = this.#isAnnexB[number];
    if (isAnnexB && track.kind === 'video' && !track.config)
      stream.track = { ...track, config: avcConfig(bytes) };
    const held = this.#held[number]!;
    held.samples.push({ bytes: isAnnexB ? avcSample(bytes) : Buffer.from(bytes), keyframe });
    held.bytes += bytes.length;
    const ticksPerSecond = track.kind === 'video' ? toNumber(track.rate) : track.sampleRate;
    if (this.#heldTicks(number) >= ticksPerSecond * MAX_CHUNK_SECONDS || held.bytes >= MAX_HELD_BYTES)
      this.#storeHeld();
  }

  writeChapter(chapter: Chapter): void {
    if (this.#finished) throw new FormatError('The QuickTime file is finished.');
    this.#makeRoom(CHAPTER_ROW_BYTES + (this.#chapters.length === 0 ? CHAPTER_TRACK_BYTES : 0));
    this.#chapters.push(storeChapter(this.sink, chapter));
  }

  refreshHeaders(): void {
    const tables = TABLES_PER_TRACK * this.#streams.length;
    this.#storeHeld();
    this.#swapHeader(Math.floor((this.#capacity * GROWTH_SHARE) / tables));
  }

  rewind(size: number): void {
    let end = this.#dataOffset + OPEN_DATA.length;
    for (const stream of this.#streams) {
      stream.truncate(size);
      const last = stream.lastChunk;
      if (last) end = Math.max(end, last.offset + last.size);
    }
    for (const held of this.#held) Object.assign(held, { samples: [], bytes: 0 });
    for (const slot of this.#slots) slot.forget();
    this.#chapters = this.#chapters.filter((chapter) => chapter.offset + chapter.size <= size);
    const last = this.#chapters.at(-1);
    this.sink.rewind(Math.max(end, last ? last.offset + last.size : 0));
  }

  finish(): void {
    if (this.#finished) return;
    this.#storeHeld();
    this.#swapHeader(undefined);
    this.#closeData();
    if (this.options.constantRate) this.#appendConstantRateHeader();
    this.#finished = true;
  }

  #repeat(number: number): void {
    if (this.ticks(number) === 0) throw new FormatError('The first frame of a track cannot be a repeat.');
    if (this.#isHeld[number]) this.#storeHeld();
    this.#makeRoom(FRAME_ROW_BYTES);
    this.#streams[number]!.repeatFrame();
  }

  #store(number: number, samples: readonly HeldSample[]): void {
    const stream = this.#streams[number]!;
    const { track, lastChunk: last } = stream;
    this.#makeRoom(CHUNK_ROW_BYTES + FRAME_ROW_BYTES * (track.kind === 'video' ? samples.length : 1));
    const offset = this.sink.size;
    for (const { bytes } of samples) this.sink.append(bytes);
    if (track.kind === 'video')
      return stream.addFrames(
        offset,
        samples.map(({ bytes, keyframe }) => ({ size: bytes.length, keyframe })),
      );
    const continues =
      last !== undefined &&
      last.offset + last.size === offset &&
      last.ticks < track.sampleRate * MAX_CHUNK_SECONDS;
    stream.addSound(offset, this.sink.size - offset, continues);
  }

  #heldTicks(number: number): number {
    const [{ track }, { samples, bytes }] = [this.#streams[number]!, this.#held[number]!];
    return track.kind === 'audio' ? bytes / blockBytes(track) : samples.length;
  }

  #storeHeld(): void {
    for (const [number, held] of this.#held.entries()) {
      held.bytes = 0;
      if (held.samples.length > 0) this.#store(number, held.samples.splice(0));
    }
  }

  /** Makes sure that the slots have room for this many more bytes of rows. */
  #makeRoom(bytes: number): void {
    const chapters = this.#chapters.length;
    const chapterBytes = chapters && CHAPTER_TRACK_BYTES + chapters * CHAPTER_ROW_BYTES;
    const neededBytes = this.#streams.reduce((sum, { rowBytes }) => sum + rowBytes, chapterBytes + bytes);
    if (neededBytes <= this.#capacity) return;
    this.#closeData();
    this.#addSlots(2 ** Math.ceil(Math.log2(neededBytes)));
  }

  #swapHeader(granuleBytes: number | undefined): void {
    const slot = this.#slots[0]!;
    slot.fill(movieContent(this.#streams, this.#chapters, granuleBytes));
    this.#activate(slot.start);
    this.#slots.reverse();
  }

  #appendConstantRateHeader(): void {
    const video = this.#streams.find(({ track }) => track.kind === 'video');
    if (!video || video.ticks === video.frames || video.ticks > MAX_CONSTANT_RATE_SLOTS) return;
    // A frame that depends on the one before it cannot be decoded twice.
    if (this.#streams.some(({ track }) => isH264(track))) return;
    const streams = this.#streams.map((each) => (each.track.kind === 'video' ? each.atConstantRate() : each));
    const content = movieContent(streams, this.#chapters);
    const [start, size] = [this.sink.size, 2 * ATOM_HEADER_BYTES + headerBytes(content)];
    this.sink.append(atom('free', Buffer.alloc(size - ATOM_HEADER_BYTES)));
    new HeaderSlot(this.sink, start, size).fill(content);
    this.#activate(start);
  }

  #activate(header: number): void {
    // For an instant there are two, and readers take the first. Either is right.
    this.sink.patch(header + 4, Buffer.from('moov'));
    if (this.#activeSlot !== undefined) this.sink.patch(this.#activeSlot + 4, Buffer.from('free'));
    this.#activeSlot = header;
  }

  #closeData(): void {
    this.sink.patch(
      this.#dataOffset,
      Buffer.concat([atomHeader('mdat', 1), be32(halves(this.sink.size - this.#dataOffset))]),
    );
  }

  /** The new slots are used only once they are flushed, so that after a failed write the old pair is still valid. */
  #addSlots(capacity: number): void {
    const [start, size] = [this.sink.size, slotBytes(this.#streams.length, capacity)];
    const slot = atom('free', Buffer.alloc(size - ATOM_HEADER_BYTES));
    this.sink.append(Buffer.concat([slot, slot, OPEN_DATA]));
    this.sink.flush();
    this.#slots = [start, start + size].map((each) => new HeaderSlot(this.sink, each, size));
    this.#dataOffset = start + 2 * size;
    this.#capacity = capacity;
  }
}
