/* Pictures to encode, and an encoder that is told what they change. */
import { H264Encoder } from '../../../dist/formats/codecs/h264/encoder.js';
import { wordsOf } from '../../../dist/formats/codecs/picture.js';

export interface Rect {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** 0xRRGGBB at any point of an endless plane. */
export type Pattern = (x: number, y: number) => number;

export function hash(x: number, y: number, seed: number): number {
  let value = Math.imul(x, 0x9e3779b1) ^ Math.imul(y, 0x85ebca77) ^ Math.imul(seed + 1, 0xc2b2ae3d);
  value = Math.imul(value ^ (value >>> 15), 0x2c1b3c6d);
  value = Math.imul(value ^ (value >>> 13), 0x297a2d39);
  return (value ^ (value >>> 16)) >>> 0;
}

const wave = (phase: number): number => Math.round(128 + 100 * Math.sin(phase));

/** Glyphs of 9x18 that do not repeat, in the ink that `inkOf` gives each word. */
const glyphs =
  (seed: number, inkOf: Pattern): Pattern =>
  (x, y) => {
    const [column, line] = [Math.floor(x / 9), Math.floor(y / 18)];
    const isInk = x - 9 * column < 7 && y - 18 * line < 12 && hash(x, y >> 1, seed) % 3 === 0;
    return isInk ? inkOf(column >> 2, line) : 0xf8f8f8;
  };

/** Lines of 9x18 glyphs from one small font. The seed chooses the letters. */
const typeset =
  (seed: number, ink: number): Pattern =>
  (x, y) => {
    const [column, line] = [Math.floor(x / 9), Math.floor(y / 18)];
    const [across, down] = [x - 9 * column, y - 18 * line];
    const isInk = across < 7 && down < 12 && hash(across, down >> 1, hash(column, line, seed) % 6) % 3 === 0;
    return isInk ? ink : 0xf8f8f8;
  };

export const PATTERNS = {
  typeset: (seed) => typeset(seed, 0x202020),
  colouredTypeset: (seed) => typeset(seed, 0x2040d0),
  flat: (seed) => () => hash(0, 0, seed),
  /** Whole macroblocks of black and of white make the largest DC levels. */
  squares: (seed) => (x, y) => (hash(x >> 4, y >> 4, seed) & 1 ? 0xffffff : 0),
  text: (seed) => glyphs(seed, () => 0x202020),
  colouredText: (seed) =>
    glyphs(seed, (word, line) => [0xc02020, 0x108030, 0x2040d0][hash(word, line, 0) % 3]!),
  waves: (seed) => (x, y) => (wave(x / 7 + seed) << 16) | (wave(x / 11 + y / 5) << 8) | wave(y / 9 - seed),
  grain: (seed) => (x, y) => 0x808080 + (hash(x, y, seed) & (0x010101 * ((2 << (seed % 6)) - 1))),
  noise: (seed) => (x, y) => hash(x, y, seed),
  saturatedNoise: (seed) => (x, y) => (hash(x, y, seed) & 0x010101) * 0xff,
} satisfies Record<string, (seed: number) => Pattern>;

export const shifted =
  (pattern: Pattern, right: number, down: number): Pattern =>
  (x, y) =>
    pattern(x - right, y - down);

/** Smooth detail that a camera passes over, by fractions of a pixel. */
export const panning = (frame: number, right = 3, down = 2): Pattern =>
  shifted(PATTERNS.waves(0), 1.3 * frame + right / 8, 0.7 * frame + down / 8);

export class Screen {
  readonly encoder: H264Encoder;
  readonly whole: Rect;

  constructor(width: number, height: number, { fps = 30, slices = 1 } = {}) {
    this.encoder = new H264Encoder({ width, height, fps, slices });
    this.whole = { x: 0, y: 0, width, height };
  }

  /** The rectangle may reach past the picture. */
  draw(pattern: Pattern, rect = this.whole): this {
    const { width, height } = this.whole;
    const words = wordsOf(this.encoder.picture);
    for (let y = Math.max(0, rect.y); y < Math.min(height, rect.y + rect.height); y++)
      for (let x = Math.max(0, rect.x); x < Math.min(width, rect.x + rect.width); x++)
        words[y * width + x] = pattern(x, y);
    this.encoder.markChanged(rect);
    return this;
  }

  /** What is on the screen now. It wraps round at the edges. */
  snapshot(): Pattern {
    const { width, height } = this.whole;
    const words = wordsOf(this.encoder.picture).slice();
    const wrap = (value: number, side: number): number => ((value % side) + side) % side;
    return (x, y) => words[wrap(y, height) * width + wrap(x, width)]!;
  }

  /** A copy of the next frame's bytes. */
  encode(
    options: { quality?: number; keyframe?: boolean; timeMs?: number; isHurried?: boolean } = {},
  ): Buffer {
    return Buffer.from(this.encoder.encode({ quality: 80, ...options }).bytes);
  }

  /** Of the last frame against its source, in dB. */
  psnr(): { luma: number; chroma: number } {
    const [source, coded] = [this.encoder.source(), this.encoder.reconstruction()];
    const between = (from: number, to: number): number => {
      let sum = 0;
      for (let i = from; i < to; i++) sum += (source[i]! - coded[i]!) ** 2;
      return 10 * Math.log10((255 ** 2 * (to - from)) / sum);
    };
    return { luma: between(0, source.length / 1.5), chroma: between(source.length / 1.5, source.length) };
  }
}
