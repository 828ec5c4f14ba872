/* The level that a stream states (annex A), and what keeps the stream within it. */
import { inMacroblocks, macroblockCount, type Size } from './geometry.js';

/**
 * Table A-1: level_idc, MaxMBPS, MaxFS, MaxBR and MaxCPB. All of these have a MinCR of 2, and room for four
 * references. The levels below 4.1 allow too few bits for a sharp page of text.
 */
const LEVELS = [
  [41, 245_760, 8192, 50_000, 62_500],
  [42, 522_240, 8704, 50_000, 62_500],
  [50, 589_824, 22_080, 135_000, 135_000],
  [51, 983_040, 36_864, 240_000, 240_000],
  [52, 2_073_600, 36_864, 240_000, 240_000],
  [60, 4_177_920, 139_264, 240_000, 240_000],
  [61, 8_355_840, 139_264, 480_000, 480_000],
  [62, 16_711_680, 139_264, 800_000, 800_000],
] as const;

/** The samples of a macroblock, in bits, over MinCR. */
const MAX_BITS_PER_MB = (384 * 8) / 2;
/** fR of A.3.1, as a rate. From level 6 it is 300. */
const highestFps = (level: number): number => (level < 60 ? 172 : 300);
/** Room for headers, parameter sets and emulation prevention, which the slices do not count. */
const USABLE_SHARE = 0.95;
/** The share of the buffer that one frame may take, so that a long burst is slowed by degrees. */
const BUFFER_SHARE = 1 / 4;

/** A rate that no level allows gets the highest. */
function limitsOf(size: Size, fps: number): (typeof LEVELS)[number] {
  const count = macroblockCount(size);
  const longestSide = inMacroblocks(Math.max(size.width, size.height));
  const limits = LEVELS.find(
    ([level, maxRate, maxCount]) =>
      count * fps <= maxRate &&
      fps <= highestFps(level) &&
      count <= maxCount &&
      longestSide ** 2 <= 8 * maxCount,
  );
  return limits ?? LEVELS.at(-1)!;
}

/** The decoders in many phones, televisions and graphics cards take no longer side than this. */
export const MAX_HARDWARE_SIDE = 4096;

/** level_idc (A.3.1). */
export const levelOf = (size: Size, fps: number): number => limitsOf(size, fps)[0];

/** The coded picture buffer of a decoder (annex C), which fills at the level's bit rate and is emptied by frames. */
export class PictureBuffer {
  readonly #capacity: number;
  readonly #bitsPerFrame: number;
  readonly #maxFrameBits: number;
  /** Any keyframe may become the first picture of a file, which has a limit of its own. */
  readonly #maxKeyframeBits: number;
  #fullness: number;

  constructor(size: Size, fps: number) {
    const [level, maxRate, , kilobitsPerSecond, kilobits] = limitsOf(size, fps);
    this.#fullness = this.#capacity = 1000 * kilobits;
    this.#bitsPerFrame = (1000 * kilobitsPerSecond) / fps;
    this.#maxFrameBits = MAX_BITS_PER_MB * Math.max(macroblockCount(size), maxRate / fps);
    this.#maxKeyframeBits = MAX_BITS_PER_MB * Math.max(macroblockCount(size), maxRate / highestFps(level));
  }

  /** The most that the next frame's macroblocks may take. */
  maxBits(keyframe: boolean): number {
    const fromBuffer = Math.min(this.#fullness, Math.max(this.#bitsPerFrame, BUFFER_SHARE * this.#fullness));
    return Math.floor(
      USABLE_SHARE * Math.min(fromBuffer, keyframe ? this.#maxKeyframeBits : this.#maxFrameBits),
    );
  }

  /** For every frame of the stream, repeats included. */
  remove(bits: number): void {
    this.#fullness = Math.min(this.#capacity, this.#fullness - bits + this.#bitsPerFrame);
  }
}
