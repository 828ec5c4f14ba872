import { MAX_PREVIEW, type Preview } from '../../pipeline/shared/state/preview.js';
import { formatRect, formatSize, type Rect, type Size } from '../../screen-data/geometry.js';
import { HalfBlocks } from '../draw/preview.js';
import type { Graphics } from '../graphics/graphics.js';
import { ImageLayer, pixelsPerCell } from '../graphics/image-layer.js';
import type { Capabilities } from './capabilities.js';

/** A part of the screen that changes often. Ink lays it out, but it is drawn without Ink, which is far cheaper. */
export interface LiveRegion {
  locate: () => Rect | undefined;
  /** Lines at most as wide as the region. */
  draw: (size: Size) => readonly string[];
  /** A picture of at most that many pixels, `cell` of them to a cell. While there is one, it is shown in place of the lines. */
  picture?: (pixels: Size, cell: Size) => Preview | undefined;
}

/** A whole picture of this size takes a second or two of the budget for a remote terminal. */
const MAX_REMOTE_PICTURE: Size = { width: 480, height: 300 };
/** Two pixels, one above the other. */
const HALF_BLOCKS: Size = { width: 1, height: 2 };

/** What a region shows now. */
export class RegionContent {
  rect: Rect | undefined;
  lines: readonly string[] = [];
  #layer: ImageLayer | undefined;
  /** The box and size of the picture that is shown. It is empty if there is none. */
  #layout = '';
  #serial = 0;
  readonly #halfBlocks: HalfBlocks;

  constructor(
    private readonly region: LiveRegion,
    private readonly capabilities: Capabilities,
  ) {
    this.#halfBlocks = new HalfBlocks(capabilities);
  }

  locate(): void {
    const rect = this.region.locate();
    this.rect = rect && rect.width >= 1 && rect.height >= 1 ? rect : undefined;
  }

  /** Returns the output that takes its image off the screen. The next `refresh` sends a whole one. */
  eraseImage(): string {
    const output = this.#layer?.erase() ?? '';
    this.#layer = undefined;
    this.#layout = '';
    return output;
  }

  /**
   * Brings `lines` up to date, and returns the output to go before and after the text. A picture that has only
   * changed, and not moved, waits until `mayRedraw`.
   */
  refresh(graphics: Graphics | undefined, mayRedraw: boolean): { erasure: string; image?: string } {
    const { rect, region, capabilities } = this;
    const limit = capabilities.isRemote ? MAX_REMOTE_PICTURE : MAX_PREVIEW;
    const cell = rect && graphics && region.picture ? pixelsPerCell(graphics, rect, limit) : HALF_BLOCKS;
    const picture =
      rect &&
      region.picture?.(
        {
          width: Math.min(limit.width, graphics?.limit?.width ?? Infinity, rect.width * cell.width),
          height: Math.min(limit.height, graphics?.limit?.height ?? Infinity, rect.height * cell.height),
        },
        cell,
      );
    if (!rect || !picture) {
      this.lines = rect ? region.draw(rect) : [];
      return { erasure: this.eraseImage() };
    }
    const layout = `${formatRect(rect)} ${formatSize(picture)}`;
    if (layout === this.#layout && (picture.serial === this.#serial || !mayRedraw)) return { erasure: '' };
    const erasure = layout === this.#layout ? '' : this.eraseImage();
    this.#layout = layout;
    this.#serial = picture.serial;
    this.lines = graphics ? [] : this.#halfBlocks.draw(picture, rect);
    if (graphics) this.#layer ??= new ImageLayer(graphics, cell, rect, picture);
    return { erasure, image: this.#layer?.update(picture) ?? '' };
  }
}
