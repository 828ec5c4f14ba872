/* One palette for a whole GIF. The quantiser is libimagequant, which sharp holds. */
import { loadSharp } from '../codecs/load-sharp.js';
import { wordsOf, type Block, type Picture } from '../codecs/picture.js';

/** The sample is a square picture of this side. */
const SIDE = 1024;
const OPAQUE = 0xff000000;

/** Pixels taken at even steps from all that it is shown. The step doubles whenever it is full. */
export class ColourSample {
  readonly #colours = new Uint32Array(SIDE * SIDE);
  #count = 0;
  #step = 1;
  #toSkip = 0;

  add(picture: Picture, blocks: readonly Block[]): void {
    const words = wordsOf(picture);
    for (const { x, y, width, height } of blocks) {
      for (let row = y; row < y + height; row++, this.#toSkip -= width) {
        // An odd step keeps the sample from running down columns.
        for (; this.#toSkip < width; this.#toSkip += this.#step | 1) {
          if (this.#count === this.#colours.length) this.#thin();
          this.#colours[this.#count++] = words[row * picture.width + x + this.#toSkip]! | OPAQUE;
        }
      }
    }
  }

  /** Up to `count` colours, as 0xRRGGBB. */
  async palette(count: number): Promise<number[]> {
    const sample = this.#colours.subarray(0, this.#count);
    const quantised = await loadSharp()(new Uint8Array(sample.buffer, 0, sample.byteLength), {
      raw: { width: sample.length, height: 1, channels: 4 },
    })
      .png({ palette: true, colours: 256, dither: 0, effort: 7, compressionLevel: 0 })
      .toBuffer();
    const { buffer, byteOffset, length } = await loadSharp()(quantised).ensureAlpha().raw().toBuffer();
    const weights = new Map<number, number>();
    for (const word of new Uint32Array(buffer.slice(byteOffset, byteOffset + length)))
      weights.set(word & 0xffffff, (weights.get(word & 0xffffff) ?? 0) + 1);
    return merged(weights, count);
  }

  #thin(): void {
    this.#count /= 2;
    for (let i = 0; i < this.#count; i++) this.#colours[i] = this.#colours[2 * i]!;
    this.#step *= 2;
  }
}

function distance(a: number, b: number): number {
  const [red, green, blue] = [
    (a >> 16) - (b >> 16),
    ((a >> 8) & 255) - ((b >> 8) & 255),
    (a & 255) - (b & 255),
  ];
  return red * red + green * green + blue * blue;
}

/**
 * sharp makes only palettes of 2, 4, 16 or 256 colours. This gives up the colour that is missed least, again and again.
 * None is moved, so that backgrounds stay exact.
 */
function merged(weights: Map<number, number>, count: number): number[] {
  while (weights.size > count) {
    let best = { cost: Infinity, from: 0, to: 0 };
    for (const [from, weight] of weights)
      for (const to of weights.keys()) {
        const cost = weight * distance(from, to);
        if (from !== to && cost < best.cost) best = { cost, from, to };
      }
    weights.set(best.to, weights.get(best.to)! + weights.get(best.from)!).delete(best.from);
  }
  return [...weights.keys()];
}

export function nearestIndex(palette: readonly number[], colour: number): number {
  let [best, least] = [0, Infinity];
  for (let i = 0; i < palette.length; i++) {
    const each = distance(palette[i]!, colour);
    if (each < least) [best, least] = [i, each];
  }
  return best;
}
