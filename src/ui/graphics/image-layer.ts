import { previewPng } from '../../pipeline/picture/thumbnail.js';
import type { Preview } from '../../pipeline/shared/state/preview.js';
import { enclose, type Rect, type Size } from '../../screen-data/geometry.js';
import { moveTo } from '../terminal/cells.js';
import { TRANSPARENT, type Graphics, type Image, type ImageProtocol } from './graphics.js';
import { kitty } from './kitty.js';
import { sixel } from './sixel.js';

/* iTerm2's inline images protocol. */
export const iterm2: ImageProtocol = {
  scales: true,

  show(image, { cells }) {
    // Our PNG files have no transparency, so the margin up to the edge of the cells is black.
    const png = previewPng({ ...image, pixels: image.pixels.map((rgb) => (rgb === TRANSPARENT ? 0 : rgb)) });
    const keys = `inline=1;size=${png.length};width=${cells.width};height=${cells.height};preserveAspectRatio=0`;
    return `\x1b]1337;File=${keys}:${png.toString('base64')}\x07`;
  },
};

const PROTOCOLS: Record<Graphics['protocol'], ImageProtocol> = { kitty, iterm2, sixel };
/** The terminal keeps and draws every patch, until a whole image replaces them. */
const MAX_PATCHES = 32;

let nextId = 1;

/** The size of a cell in the picture's pixels. Where the terminal scales, a large box gets fewer than it has. */
export function pixelsPerCell({ protocol, cell }: Graphics, box: Size, limit: Size): Size {
  const share = Math.min(limit.width / (box.width * cell.width), limit.height / (box.height * cell.height));
  if (share >= 1 || !PROTOCOLS[protocol].scales) return cell;
  const width = Math.max(1, Math.floor(cell.width * share));
  return { width, height: Math.round((width * cell.height) / cell.width) };
}

/**
 * A picture of one size at one place on the screen. It is sent whole at first, and after that as patches of whole
 * cells, which are laid over the parts that changed.
 */
export class ImageLayer {
  /** The cells that it covers, in the middle of its box. */
  readonly rect: Rect;
  readonly #protocol: ImageProtocol;
  readonly #firstId = nextId;
  /** What the terminal shows, with a transparent margin up to the edge of the cells. */
  readonly #shown: Image;
  /** The whole image and its patches. */
  #imageCount = 0;

  constructor(
    private readonly graphics: Graphics,
    private readonly cell: Size,
    box: Rect,
    picture: Size,
  ) {
    nextId += 1 + MAX_PATCHES;
    this.#protocol = PROTOCOLS[graphics.protocol];
    const [columns, rows] = [Math.ceil(picture.width / cell.width), Math.ceil(picture.height / cell.height)];
    const [x, y] = [box.x + ((box.width - columns) >> 1), box.y + ((box.height - rows) >> 1)];
    this.rect = { x, y, width: columns, height: rows };
    const [width, height] = [columns * cell.width, rows * cell.height];
    this.#shown = { width, height, pixels: new Int32Array(width * height).fill(TRANSPARENT) };
  }

  /** The output that makes the terminal show `picture`. */
  update(picture: Preview): string {
    const patches = this.#takeChanges(picture);
    const { width, height } = this.rect;
    const changedCells = patches.reduce((sum, patch) => sum + patch.width * patch.height, 0);
    const isFew = this.#imageCount + patches.length <= 1 + MAX_PATCHES && changedCells < (width * height) / 2;
    if (patches.length === 0) return '';
    if (this.#imageCount > 0 && isFew && this.graphics.keepsPatches)
      return patches.map((patch) => this.#show(patch)).join('');
    const removal = this.#remove(1);
    return this.#show({ x: 0, y: 0, width, height }) + removal;
  }

  /** The output that takes it off the screen, and leaves its cells blank. */
  erase(): string {
    const { x, y, width, height } = this.rect;
    // Cells that are only erased keep their image in xterm, where it shows again when the window is uncovered.
    const rows = Array.from({ length: height }, (_, row) => moveTo(x, y + row) + ' '.repeat(width));
    return this.#remove(0) + rows.join('');
  }

  /** Forgets all images, and removes those from the `first` on. */
  #remove(first: number): string {
    let output = '';
    for (let i = first; i < this.#imageCount; i++) output += this.#protocol.remove?.(this.#firstId + i) ?? '';
    this.#imageCount = 0;
    return output;
  }

  /** Copies the picture. Returns one rectangle of cells for each run of rows in which it differed. */
  #takeChanges({ width, height, pixels }: Preview): Rect[] {
    const { cell } = this;
    const { pixels: shown, width: stride } = this.#shown;
    const origin = ((this.#shown.height - height) >> 1) * stride + ((stride - width) >> 1);
    const patches: Rect[] = [];
    for (let y = 0; y < height; y++) {
      const start = origin + y * stride;
      let [first, last] = [-1, -1];
      for (let x = 0; x < width; x++) {
        const rgb = pixels[y * width + x]! & 0xffffff;
        if (shown[start + x] === rgb) continue;
        shown[start + x] = rgb;
        last = x;
        if (first < 0) first = x;
      }
      if (first < 0) continue;
      const columnOf = (x: number): number => Math.floor(((start % stride) + x) / cell.width);
      const row = Math.floor(start / stride / cell.height);
      const changed = { x: columnOf(first), y: row, width: columnOf(last) - columnOf(first) + 1, height: 1 };
      const above = patches.at(-1);
      if (above && row <= above.y + above.height) patches[patches.length - 1] = enclose(above, changed);
      else patches.push(changed);
    }
    return patches;
  }

  #show(cells: Rect): string {
    const { cell, rect } = this;
    const [width, height] = [cells.width * cell.width, cells.height * cell.height];
    const pixels = new Int32Array(width * height);
    for (let y = 0; y < height; y++) {
      const start = (cells.y * cell.height + y) * this.#shown.width + cells.x * cell.width;
      pixels.set(this.#shown.pixels.subarray(start, start + width), y * width);
    }
    const placement = { cells, id: this.#firstId + this.#imageCount++ };
    const image = this.#protocol.show({ width, height, pixels }, placement, this.graphics);
    return moveTo(rect.x + cells.x, rect.y + cells.y) + image;
  }
}
