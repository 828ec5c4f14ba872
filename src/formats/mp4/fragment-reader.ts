/* Adds the samples of movie fragments (8.8) to their tracks. */
import { readChapterRecords } from '../chapter-record.js';
import type { Chapter } from '../chapters.js';
import { FormatError } from '../format-error.js';
import type { ByteSource } from '../io/byte-source.js';
import { MAX_HEADER_BYTES, MAX_SAMPLES } from '../limits.js';
import { atomsIn, children, descend } from '../mov/atom-reader.js';
import { ATOM_HEADER_BYTES } from '../mov/atoms.js';
import type { TrackReader } from '../movie.js';
import { TFHD, TRUN } from './fragment.js';

const NOT_A_KEYFRAME = 0x10000;

interface SampleFields {
  duration: number;
  size: number;
  flags: number;
}

/** Reads the 32-bit fields of a box in order, each only if its flag is set. */
function fieldsOf(content: Buffer, start: number): (flag: number) => number | undefined {
  const flags = content.readUInt32BE(0);
  let at = start - 4;
  return (flag) => (flags & flag ? content.readUInt32BE((at += 4)) : undefined);
}

export class FragmentReader {
  /** Those that lie between the fragments. */
  readonly chapters: Chapter[] = [];
  readonly #defaults = new Map<number, SampleFields>();
  #samplesLeft: number;
  /** Where the data of the last sample ends. */
  #offset = 0;

  constructor(
    private readonly source: ByteSource,
    movieExtends: Buffer,
    private readonly tracksById: Map<number, TrackReader>,
  ) {
    this.#samplesLeft = Math.min(MAX_SAMPLES, source.size);
    for (const trex of children(movieExtends, 'trex')) {
      const [duration, size, flags] = [12, 16, 20].map((at) => trex.readUInt32BE(at)) as [
        number,
        number,
        number,
      ];
      this.#defaults.set(trex.readUInt32BE(4), { duration, size, flags });
    }
  }

  /** Reads up to the first sample that is cut off or fragment that is damaged. Returns where the good data ends. */
  read(from: number): number {
    let goodEnd = from;
    for (const { type, start, end } of atomsIn(this.source, from)) {
      if (type === 'free' && readChapterRecords(this.source, { start, end }, this.chapters)) goodEnd = end;
      if (type !== 'moof') continue;
      if (end > this.source.size || end - start > MAX_HEADER_BYTES) break;
      const fragment = Buffer.from(this.source.read(start, end - start));
      const fragmentAt = (this.#offset = start - ATOM_HEADER_BYTES);
      try {
        const isWhole = children(fragment, 'traf').every((traf) => this.#readTrackFragment(traf, fragmentAt));
        goodEnd = Math.max(goodEnd, this.#offset);
        if (!isWhole) break;
      } catch (error) {
        if (error instanceof RangeError || error instanceof FormatError) break;
        throw error;
      }
    }
    return Math.min(goodEnd, this.source.size);
  }

  #readTrackFragment(traf: Buffer, fragmentAt: number): boolean {
    const header = descend(traf, 'tfhd');
    const id = header.readUInt32BE(4);
    const [track, inherited] = [this.tracksById.get(id), this.#defaults.get(id)];
    if (!track || !inherited) return false;
    const field = fieldsOf(header, 8);
    const [high, low] = [field(TFHD.baseOffset), field(TFHD.baseOffset)];
    if (high !== undefined) this.#offset = high * 2 ** 32 + low!;
    else if (header.readUInt32BE(0) & TFHD.baseIsMoof) this.#offset = fragmentAt;
    field(TFHD.description);
    const defaults = {
      duration: field(TFHD.duration) ?? inherited.duration,
      size: field(TFHD.size) ?? inherited.size,
      flags: field(TFHD.flags) ?? inherited.flags,
    };
    const [time] = children(traf, 'tfdt');
    if (time) track.skipTo(time[0] === 1 ? Number(time.readBigUInt64BE(4)) : time.readUInt32BE(4));
    const base = this.#offset;
    return children(traf, 'trun').every((run) => this.#readRun(run, base, defaults, track));
  }

  #readRun(run: Buffer, base: number, defaults: SampleFields, track: TrackReader): boolean {
    const field = fieldsOf(run, 8);
    const dataOffset = field(TRUN.dataOffset);
    if (dataOffset !== undefined) this.#offset = base + (dataOffset | 0);
    const firstFlags = field(TRUN.firstFlags);
    for (let i = 0; i < run.readUInt32BE(4); i++) {
      const duration = field(TRUN.duration) ?? defaults.duration;
      const size = field(TRUN.size) ?? defaults.size;
      const flags = field(TRUN.flags) ?? (i === 0 ? firstFlags : undefined) ?? defaults.flags;
      const timeOffset = field(TRUN.timeOffset);
      if (this.#offset < 0 || this.#offset + size > this.source.size || --this.#samplesLeft < 0) return false;
      if (timeOffset !== undefined) (track.compositionOffsets ??= [])[track.length] = timeOffset | 0;
      track.add(this.#offset, size, !(flags & NOT_A_KEYFRAME), duration);
      this.#offset += size;
    }
    return true;
  }
}
