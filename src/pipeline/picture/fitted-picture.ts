import type { Changes } from '../../formats/codecs/codec.js';
import { PIXEL_BYTES, sharedPicture, type Picture } from '../../formats/codecs/picture.js';
import { bufferOf } from '../../formats/io/copy.js';
import { fitWithin, formatSize, type Rect, type Size } from '../../screen-data/geometry.js';
import type { Patch } from '../../screen-data/pixels.js';
import { rowsOfRects } from './damage.js';
import { FrameBuffer } from './frame-buffer.js';
import { ScaledPicture } from './scaled-picture.js';
import type { Sprite } from './sprite.js';
import type { ZoomView } from './zoom/view.js';

/** What was on the screen at one instant, not yet applied to the picture. */
export interface Capture {
  area: Rect;
  patches: Patch[];
  /** In the coordinates of the area. */
  sprites: Sprite[];
  /** In the coordinates of the output. They are drawn last, and never scaled. */
  frameSprites: Sprite[];
  view: ZoomView;
  /** The view's zoom will differ in the next frame. */
  isGliding: boolean;
  /** What is new for the pointer track. */
  pointer?: Changes['pointer'];
}

export interface PictureChanges extends Changes {
  /** Whether more changed than passive sprites. */
  hasActivity: boolean;
}

/** The largest rectangle of this shape in the middle of `frame`. */
export function letterbox(size: Size, frame: Size): Rect {
  const { width, height } = fitWithin(size, frame);
  return { x: (frame.width - width) >> 1, y: (frame.height - height) >> 1, width, height };
}

/**
 * Brings an area into the encoder's picture. If the sizes match and there is no zoom, the frame buffer is that
 * picture. Otherwise it has its own, which is scaled to `place`, on black.
 */
export class FittedPicture {
  #frameBuffer: FrameBuffer;
  #scaled: ScaledPicture | undefined;
  #ownPicture: Picture | undefined;
  readonly #hasOutputSize: boolean;
  #isNew = true;

  constructor(
    private readonly area: Size,
    private readonly output: Picture,
    private readonly place: Rect,
    private readonly usesRowIds: boolean,
  ) {
    this.#hasOutputSize = formatSize(output) === formatSize(area);
    output.pixels.fill(0);
    this.#frameBuffer = this.#newFrameBuffer(!this.#hasOutputSize);
  }

  get frameBuffer(): FrameBuffer {
    return this.#frameBuffer;
  }

  get isScaled(): boolean {
    return this.#scaled !== undefined;
  }

  /** `onPatched` sees the frame buffer's changes before the sprites add to them. Undefined if nothing changed. */
  update(capture: Capture, onPatched?: (frameBuffer: FrameBuffer) => void): PictureChanges | undefined {
    const { area, patches, sprites, frameSprites, view } = capture;
    if (this.#hasOutputSize && this.isScaled !== view.zoom > 1) this.#moveFrameBuffer();
    const { frameBuffer, output } = this;
    const unscaled = this.isScaled ? sprites : [...sprites, ...frameSprites];
    frameBuffer.update(patches, area, unscaled, () => onPatched?.(frameBuffer));
    const { changedRows: rows, changedRects: rects, rowIds, hasActivity } = frameBuffer;
    const changes = this.#scaled?.update(view, frameSprites) ?? { rows, rects, rowIds, hasActivity };
    if (!this.#isNew) return changes.rects.length > 0 ? changes : undefined;
    this.#isNew = false;
    const whole = [{ x: 0, y: 0, width: output.width, height: output.height }];
    return { rows: rowsOfRects(whole, output.height), rects: whole, hasActivity: true };
  }

  #newFrameBuffer(isScaled: boolean): FrameBuffer {
    const { area, output } = this;
    const picture = isScaled ? (this.#ownPicture ??= sharedPicture(area.width, area.height)) : output;
    const frameBuffer = new FrameBuffer(picture, { tracksScrolling: !isScaled && this.usesRowIds });
    this.#scaled = isScaled ? new ScaledPicture(frameBuffer, output, this.place) : undefined;
    return frameBuffer;
  }

  /** Out of the encoder's picture when a zoom starts, and back when it ends. */
  #moveFrameBuffer(): void {
    this.#frameBuffer.eraseSprites();
    const { width, height, pixels } = this.#frameBuffer.picture;
    // Row ids count from a black picture.
    if (this.isScaled && this.usesRowIds) this.output.pixels.fill(0);
    this.#frameBuffer = this.#newFrameBuffer(!this.isScaled);
    const patch = { x: 0, y: 0, width, height, bytes: bufferOf(pixels), stride: width * PIXEL_BYTES };
    this.#frameBuffer.update([patch], patch, []);
    this.#isNew = true;
  }
}
