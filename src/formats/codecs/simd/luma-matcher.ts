/* Holds the luma of a picture and of a template, and compares them with a tolerance. The kernels are in assembly/matcher. */
import { bufferOf, copyInto } from '../../io/copy.js';
import { PIXEL_BYTES, type Block, type Picture } from '../picture.js';
import { instantiateSized, loadModule } from './wasm.js';

/** What assembly/matcher/index.ts exports. */
interface MatcherExports {
  heapEnd(): number;
  toLuma(pixels: number, count: number, to: number): void;
  /**
   * Writes the addresses, in an area of the picture, at which a block of the template is found, and returns how many.
   * `probes` is four pairs of words: an offset in the picture, and the luma that must be there.
   */
  findAnchor(...args: number[]): number;
  /** Lays the template on the picture, and writes a byte for each cell: 0 if it differs, 1 if not, 2 if it is outside. */
  compareCells(...args: number[]): void;
  /** Finds the rectangle of matching cells that weighs most, writes its place, sets its cells to 2, and returns its weight. */
  takeBestRectangle(...args: number[]): number;
}

export const CELL = { width: 4, height: 2 };
/** The kernels read a little past the rows that they are given. */
const SPARE_BYTES = 64;
const MAX_FOUND = 4096;

/** A block of the template, and four of its pixels that few other places have. */
export interface Anchor extends Block {
  probes: { x: number; y: number }[];
}

export class LumaMatcher {
  /** The picture, as far as `update` has been told of it. */
  readonly luma: Uint8Array;
  /** The caller fills these two. There is a weight for each cell. */
  readonly template: Uint8Array;
  readonly weights: Uint8Array;
  /** The result of `compareAt`. */
  readonly cells: Uint8Array;
  readonly columns: number;
  readonly #wasm: MatcherExports;
  readonly #row: Buffer;
  readonly #words: Int32Array;
  readonly #scratchAt: number;

  constructor(
    private readonly size: { width: number; height: number },
    private readonly box: { width: number; height: number },
  ) {
    this.columns = Math.ceil(box.width / CELL.width);
    const rows = Math.ceil(box.height / CELL.height);
    const sizes = [
      ...[PIXEL_BYTES * size.width, size.width * size.height, box.width * box.height],
      ...[this.columns * rows, this.columns * rows, 4 * (8 + MAX_FOUND), 4 * (this.columns + 1) * (rows + 2)],
    ];
    const rooms = sizes.map((bytes) => SPARE_BYTES * (Math.ceil(bytes / SPARE_BYTES) + 1));
    const { wasm, memory } = instantiateSized<MatcherExports>(loadModule('matcher'), (each) =>
      rooms.reduce((sum, bytes) => sum + bytes, each.heapEnd()),
    );
    let at = wasm.heapEnd();
    const parts = sizes.map((bytes, i) => Buffer.from(memory.buffer, (at += rooms[i]!) - rooms[i]!, bytes));
    this.#wasm = wasm;
    [this.#row, this.luma, this.template, this.weights, this.cells] = parts as [
      Buffer,
      Buffer,
      Buffer,
      Buffer,
      Buffer,
    ];
    this.#words = new Int32Array(memory.buffer, parts[5]!.byteOffset, 8 + MAX_FOUND);
    this.#scratchAt = parts[6]!.byteOffset;
  }

  update(picture: Picture, { x, y, width, height }: Block): void {
    for (let at = y * picture.width + x; height > 0; height--, at += picture.width) {
      copyInto(this.#row, 0, picture.pixels.subarray(PIXEL_BYTES * at, PIXEL_BYTES * (at + width)));
      this.#wasm.toLuma(this.#row.byteOffset, width, this.luma.byteOffset + at);
    }
  }

  /** A copy of what the picture has under a template with its corner here. */
  lumaAt({ x, y }: { x: number; y: number }): Uint8Array {
    const { size, box } = this;
    const copy = new Uint8Array(box.width * box.height);
    for (let row = 0, at = y * size.width + x; row < box.height; row++, at += size.width)
      copy.set(this.luma.subarray(at, at + box.width), row * box.width);
    return copy;
  }

  /** Takes part of the picture from another matcher. */
  copy({ luma }: LumaMatcher, { x, y, width, height }: Block): void {
    const [own, stride] = [bufferOf(this.luma), this.size.width];
    for (let at = y * stride + x; height > 0; height--, at += stride)
      copyInto(own, at, luma.subarray(at, at + width));
  }

  /** Where the template's corner is, for each place with its own corner in `area` at which the anchor is found. */
  find(anchor: Anchor, area: Block, tolerance: number): { x: number; y: number }[] {
    const [{ size, box, template }, words] = [this, this.#words];
    const [left, top] = [Math.max(0, area.x), Math.max(0, area.y)];
    const columns = Math.min(area.x + area.width, size.width - anchor.width + 1) - left;
    const rows = Math.min(area.y + area.height, size.height - anchor.height + 1) - top;
    if (columns <= 0) return [];
    anchor.probes.forEach(({ x, y }, i) =>
      words.set([(y - anchor.y) * size.width + x - anchor.x, template[y * box.width + x]!], 2 * i),
    );
    const count = this.#wasm.findAnchor(
      ...[this.luma.byteOffset + top * size.width + left, size.width, columns, rows],
      ...[template.byteOffset + anchor.y * box.width + anchor.x, box.width, anchor.width, anchor.height],
      ...[words.byteOffset, tolerance, words.byteOffset + 32, MAX_FOUND],
    );
    return Array.from(words.subarray(8, 8 + count), (address) => ({
      x: ((address - this.luma.byteOffset) % size.width) - anchor.x,
      y: Math.floor((address - this.luma.byteOffset) / size.width) - anchor.y,
    }));
  }

  /** With the template's corner here, which may be outside the picture. */
  compareAt({ x, y }: { x: number; y: number }, tolerance: number): void {
    const { size, box } = this;
    this.#wasm.compareCells(
      ...[this.luma.byteOffset, size.width, size.height, x, y],
      ...[this.template.byteOffset, box.width, box.height, tolerance, this.cells.byteOffset],
    );
  }

  /** After `compareAt`: the matching part of the template that weighs most. The next call leaves it out. */
  takeBestPart(): Block & { weight: number } {
    const [{ cells, weights, columns }, words] = [this, this.#words];
    const weight = this.#wasm.takeBestRectangle(
      ...[
        cells.byteOffset,
        weights.byteOffset,
        columns,
        cells.length / columns,
        this.#scratchAt,
        words.byteOffset,
      ],
    );
    const [x = 0, y = 0, width = 0, height = 0] = words;
    return {
      x: x * CELL.width,
      y: y * CELL.height,
      width: width * CELL.width,
      height: height * CELL.height,
      weight,
    };
  }
}
