/* The container-independent view of a file that the demuxers return. */
import type { Chapter } from './chapters.js';
import { FormatError } from './format-error.js';
import type { ByteSource } from './io/byte-source.js';
import { MAX_SAMPLE_BYTES, MAX_SAMPLES } from './limits.js';
import { toNumber, type Rational } from './rational.js';
import type { AudioTrack, PictureFormat, TrackDetails } from './tracks.js';

export interface Sample {
  number: number;
  /** Of its content in the file. */
  offset: number;
  /** 0 for a frame that repeats the one before. */
  size: number;
  keyframe: boolean;
  timeMs: number;
  durationMs: number;
}

export interface SoundFormat {
  /** `pcm`, or the container's name for the codec. */
  codec: string;
  sampleRate: number;
  channels: number;
  sampleBits: number;
}

export interface TrackFacts extends TrackDetails {
  kind: 'video' | 'audio' | 'text' | 'midi' | 'other';
  /** Ticks per second. */
  rate: Rational;
  picture?: PictureFormat;
  sound?: SoundFormat;
  /** In QuickTime, of PCM that is unsigned at 8 bits or signed at 16. */
  pcmByteOrder?: 'little' | 'big';
  /** In QuickTime and MP4, of a track in an alternate group. */
  role?: AudioTrack['role'];
  /** In MP4, the AudioSpecificConfig of AAC. */
  soundConfig?: Uint8Array;
  /** In MP4, the ticks that the edit list leaves out at the start of the sound. */
  skipTicks?: number;
  /** In QuickTime and MP4, the stretches that are shown, in order. */
  edits?: Edit[];
  /** The degrees by which a player turns the picture clockwise. */
  rotation?: number;
  isMirrored?: boolean;
  /** A pixel's width over its height. */
  pixelAspect?: number;
}

/** A stretch of the track's samples, or with no `fromMs` a wait. */
export interface Edit {
  fromMs: number | undefined;
  /** Infinity for all that follows. */
  durationMs: number;
}

const FIELDS = 3;

/** A track's samples, by number and by time. Their bytes stay in the file until they are asked for. */
export class TrackReader {
  length = 0;
  /** Each holds from the sample with that number on. */
  readonly paletteChanges: { sample: number; bytes: Buffer }[] = [];
  /** Where frames are stored out of order: for each, the ticks from its decoding to its showing. */
  compositionOffsets: number[] | undefined;
  /** The samples that were merged into the one before, since they point at its bytes. */
  mergedRepeats = 0;
  /** Offset, size (negative and one less, if not a keyframe) and first tick. */
  #rows = new Float64Array(FIELDS * 256);
  #endTick: number;

  constructor(
    readonly facts: TrackFacts,
    private readonly source: ByteSource,
  ) {
    this.#endTick = facts.startTicks ?? 0;
  }

  /** Where the track ends. */
  get durationMs(): number {
    return this.#toMs(this.#endTick);
  }

  /** For container readers. */
  add(offset: number, size: number, keyframe: boolean, ticks: number): void {
    if (this.length === MAX_SAMPLES)
      throw new FormatError(`It has more than the limit of ${MAX_SAMPLES} samples.`);
    const at = FIELDS * this.length++;
    if (at === this.#rows.length) {
      const grown = new Float64Array(2 * at);
      grown.set(this.#rows);
      this.#rows = grown;
    }
    this.#rows[at] = offset;
    this.#rows[at + 1] = keyframe ? size : -size - 1;
    this.#rows[at + 2] = this.#endTick;
    this.#endTick += ticks;
  }

  /** For container readers: the next sample starts no earlier than this, counted from the first stored tick. */
  skipTo(tick: number): void {
    const start = this.facts.startTicks ?? 0;
    if (this.length === 0 && tick > 0 && start === 0) this.facts.startTicks = tick;
    this.#endTick = Math.max(this.#endTick, tick + Math.min(0, start));
  }

  /** For container readers. */
  lengthenLast(ticks: number): void {
    this.#endTick += ticks;
  }

  sample(number: number): Sample {
    if (!(Number.isInteger(number) && number >= 0 && number < this.length)) {
      throw new FormatError(`There is no sample ${number}: the track has ${this.length}.`);
    }
    const [at, rows] = [FIELDS * number, this.#rows];
    const [size, tick] = [rows[at + 1]!, rows[at + 2]!];
    const next = number + 1 < this.length ? rows[at + FIELDS + 2]! : this.#endTick;
    return {
      number,
      offset: rows[at]!,
      size: size < 0 ? -size - 1 : size,
      keyframe: size >= 0,
      timeMs: this.#toMs(tick),
      durationMs: this.#toMs(next - tick),
    };
  }

  /** The sample that plays at this time, or undefined outside the track. */
  sampleAt(ms: number): Sample | undefined {
    const tick = (ms * toNumber(this.facts.rate)) / 1000 + 1e-6;
    if (this.length === 0 || !(tick >= this.#rows[2]! && tick < this.#endTick)) return undefined;
    let [low, high] = [0, this.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.#rows[FIELDS * middle + 2]! <= tick) low = middle;
      else high = middle - 1;
    }
    return this.sample(low);
  }

  /** Valid until the next read from the same file. */
  read(number: number, maxBytes = Infinity): Buffer {
    const { offset, size } = this.sample(number);
    if (size > MAX_SAMPLE_BYTES)
      throw new FormatError(`Sample ${number} claims ${size} bytes, and the limit is ${MAX_SAMPLE_BYTES}.`);
    return this.source.read(offset, Math.min(size, maxBytes));
  }

  *[Symbol.iterator](): Iterator<Sample> {
    for (let number = 0; number < this.length; number++) yield this.sample(number);
  }

  #toMs(ticks: number): number {
    const { num, den } = this.facts.rate;
    return num > 0 ? (ticks * 1000 * den) / num : 0;
  }
}

export interface MovieContents {
  /** Where the list of samples came from. */
  index: 'opendml' | 'idx1' | 'scan' | 'header';
  needsRepair: boolean;
  tracks: TrackReader[];
  chapters: Chapter[];
}
