import { wordsOf, type Picture } from '../../formats/codecs/picture.js';
import type { Rect } from '../../screen-data/geometry.js';

/** Weights add up to this, so that red and blue can be summed in one word without running into each other. */
const ONE = 256;
const RED_BLUE = 0xff00ff;
const GREEN = 0x00ff00;

/** For each output position: its first input position, and where its weights start and end. */
function boxFilter(
  from: number,
  to: number,
): { first: Int32Array; offsets: Int32Array; weights: Int32Array } {
  const first = new Int32Array(to);
  const offsets = new Int32Array(to + 1);
  const weights: number[] = [];
  for (let out = 0; out < to; out++) {
    first[out] = Math.floor((out * from) / to);
    const covered = (edge: number): number =>
      Math.round(ONE * Math.max(0, Math.min(1, (edge * to) / from - out)));
    for (let at = first[out]!; at * to < (out + 1) * from; at++) weights.push(covered(at + 1) - covered(at));
    offsets[out + 1] = weights.length;
  }
  return { first, offsets, weights: Int32Array.from(weights) };
}

/** Scales a picture into `place` of another by averaging areas, redoing only the rows whose input changed. */
export class Scaler {
  readonly #changedRows: Uint8Array;
  readonly #input: Uint32Array;
  readonly #output: Uint32Array;
  readonly #across: ReturnType<typeof boxFilter>;
  readonly #down: ReturnType<typeof boxFilter>;
  readonly #row: Uint32Array;

  constructor(
    source: Picture,
    readonly picture: Picture,
    private readonly place: Rect = { x: 0, y: 0, width: picture.width, height: picture.height },
  ) {
    const { width, height } = place;
    this.#changedRows = new Uint8Array(picture.height);
    this.#input = wordsOf(source);
    this.#output = wordsOf(this.picture);
    this.#across = boxFilter(source.width, width);
    this.#down = boxFilter(source.height, height);
    this.#row = new Uint32Array(source.width);
  }

  /** Takes a flag for each input row, and returns one for each output row. */
  update(changedRows: Uint8Array): Uint8Array {
    const { first, offsets } = this.#down;
    for (let y = 0; y < this.place.height; y++) {
      const changed = changedRows.subarray(first[y], first[y]! + offsets[y + 1]! - offsets[y]!).includes(1);
      this.#changedRows[this.place.y + y] = Number(changed);
      if (!changed) continue;
      this.#blendRows(y);
      this.#blendColumns(y);
    }
    return this.#changedRows;
  }

  #blendRows(y: number): void {
    const { first, offsets, weights } = this.#down;
    const input = this.#input;
    const row = this.#row;
    const [start, end, top] = [offsets[y]!, offsets[y + 1]!, first[y]! * row.length];
    for (let x = 0; x < row.length; x++) row[x] = blend(input, top + x, row.length, weights, start, end);
  }

  #blendColumns(y: number): void {
    const { first, offsets, weights } = this.#across;
    const output = this.#output;
    const row = this.#row;
    const left = (this.place.y + y) * this.picture.width + this.place.x;
    for (let x = 0; x < first.length; x++)
      output[left + x] = blend(row, first[x]!, 1, weights, offsets[x]!, offsets[x + 1]!);
  }
}

function blend(
  pixels: Uint32Array,
  at: number,
  step: number,
  weights: Int32Array,
  start: number,
  end: number,
): number {
  // Both start at a half, to round.
  let redBlue = 0x800080;
  let green = 0x008000;
  for (let i = start; i < end; i++, at += step) {
    redBlue = (redBlue + Math.imul(pixels[at]! & RED_BLUE, weights[i]!)) | 0;
    green = (green + Math.imul(pixels[at]! & GREEN, weights[i]!)) | 0;
  }
  return ((redBlue >>> 8) & RED_BLUE) | ((green >>> 8) & GREEN);
}
