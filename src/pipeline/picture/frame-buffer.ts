import { PIXEL_BYTES, type Picture } from '../../formats/codecs/picture.js';
import { bufferOf, copyInto } from '../../formats/io/copy.js';
import { moveBy, type Point, type Rect } from '../../screen-data/geometry.js';
import type { Patch } from '../../screen-data/pixels.js';
import { MIN_SCROLL_ROWS, ScrollTracker } from './scroll-tracker.js';
import { SpriteLayer } from './sprite-layer.js';
import type { Sprite } from './sprite.js';

/** Rows are compared and copied in groups of the smallest band that an encoder can redo. */
const GROUP_ROWS = 16;

/** Our copy of the capture area with the sprites on it, and a note of which rows really changed. */
export class FrameBuffer {
  /** One flag per row, set by the last `update`. */
  readonly changedRows: Uint8Array;
  /** What the last `update` changed. */
  changedRects: Rect[] = [];
  /** Whether the last `update` changed more than passive sprites. */
  hasActivity = false;
  readonly #bytes: Buffer;
  readonly #scroll: ScrollTracker | undefined;
  readonly #sprites: SpriteLayer;

  constructor(
    readonly picture: Picture,
    { tracksScrolling = true } = {},
  ) {
    this.changedRows = new Uint8Array(picture.height);
    this.#bytes = bufferOf(picture.pixels);
    this.#sprites = new SpriteLayer(picture);
    this.#scroll = tracksScrolling ? new ScrollTracker(picture) : undefined;
  }

  /** If the last update scrolled: an id for each row, NaN where a sprite lies on it. */
  get rowIds(): Float64Array | undefined {
    if (!this.#scroll?.scrolled) return undefined;
    const ids = this.#scroll.ids.slice();
    for (const { y, height } of this.#sprites.rects) ids.fill(NaN, y, y + height);
    return ids;
  }

  /**
   * Takes in patches of the desktop, on which the area starts at `origin`, and redraws the sprites.
   * `onPatched` sees the changes before the sprites add to them. Returns whether anything changed.
   */
  update(
    patches: readonly Patch[],
    origin: Point,
    sprites: readonly Sprite[],
    onPatched?: () => void,
  ): boolean {
    this.changedRows.fill(0);
    this.changedRects = [];
    if (this.#scroll) this.#scroll.scrolled = false;
    // A scroll reads rows beyond its patch, so a tall patch needs the whole picture clean.
    if (this.#scroll && patches.some(({ height }) => height >= MIN_SCROLL_ROWS)) this.eraseSprites();
    else this.#sprites.erase(patches.map((patch) => moveBy(patch, -origin.x, -origin.y)));
    for (const patch of patches) {
      const [x, y] = [patch.x - origin.x, patch.y - origin.y];
      if (this.#scroll) this.#scroll.follow(patch, x, y, this.changedRows, () => this.#apply(patch, x, y));
      else this.#apply(patch, x, y);
    }
    onPatched?.();
    const { rects, hasActivity } = this.#sprites.draw(sprites);
    this.hasActivity = hasActivity || this.changedRects.length > 0;
    for (const rect of rects) this.#markChanged({ ...rect });
    return this.changedRects.length > 0;
  }

  /** Until the next `update`. It must come before anything else writes to the picture. */
  eraseSprites(): void {
    this.#sprites.erase();
  }

  #apply({ bytes, stride, width, height }: Patch, x: number, y: number): void {
    // A direct grab is already in place, and has left nothing to compare with.
    if (bytes.buffer === this.#bytes.buffer) return this.#markChanged({ x, y, width, height });
    const ownStride = this.picture.width * PIXEL_BYTES;
    const rowBytes = width * PIXEL_BYTES;
    // Whole rows lie end to end on both sides, so that one native call covers a group.
    const isSolid = rowBytes === ownStride && stride === ownStride;
    for (let row = 0, rows = 1; row < height; row += rows) {
      if (isSolid) rows = Math.min(height - row, GROUP_ROWS - ((y + row) % GROUP_ROWS));
      const from = row * stride;
      const to = (y + row) * ownStride + x * PIXEL_BYTES;
      const size = rows * rowBytes;
      if (bytes.compare(this.#bytes, to, to + size, from, from + size) === 0) continue;
      copyInto(this.#bytes, to, bytes.subarray(from, from + size));
      this.#markChanged({ x, y: y + row, width, height: rows });
    }
  }

  #markChanged(rect: Rect): void {
    this.changedRows.fill(1, rect.y, rect.y + rect.height);
    const last = this.changedRects.at(-1);
    const continuesLast = last?.x === rect.x && last.width === rect.width && last.y + last.height === rect.y;
    if (continuesLast) last.height += rect.height;
    else this.changedRects.push(rect);
  }
}
