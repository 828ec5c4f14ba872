/* The stages of an edit's picture: mask, then crop, zoom and scale, then the pointer. Work follows change. */
import { blankPicture, PIXEL_BYTES, type Picture } from '../../formats/codecs/picture.js';
import { bufferOf } from '../../formats/io/copy.js';
import {
  clip,
  contains,
  formatSize,
  moveBy,
  sameRect,
  type Point,
  type Rect,
} from '../../screen-data/geometry.js';
import { blacken, type CursorShape } from '../../screen-data/pixels.js';
import type { FrameTimes } from '../files/frame-times.js';
import { arrowShape } from '../picture/arrow.js';
import { copyRect } from '../picture/copy-rect.js';
import { SpriteLayer } from '../picture/sprite-layer.js';
import { placeSprite, type Sprite } from '../picture/sprite.js';
import { Magnifier } from '../picture/zoom/magnifier.js';
import type { ZoomView } from '../picture/zoom/view.js';
import { pointerAt, smoothedPointer } from './pointer-path.js';
import type { ResolvedEdit } from './resolve.js';
import { wholeOf, type Update } from './source-pictures.js';
import { ZoomPath } from './zoom-path.js';

/** The pointer is drawn anew when its size has changed by this. */
const POINTER_SIZE_STEP = 1 / 16;

export class PictureRenderer {
  readonly #zoomPath: ZoomPath;
  readonly #sprites: SpriteLayer;
  /** The cropped picture with its masks, where that is not the source's own. Nothing hidden gets past it. */
  #masked: Picture | undefined;
  #scaled: { from: Picture; magnifier: Magnifier } | undefined;
  /** What the last picture had. Undefined before the first. */
  #covered: Rect[] | undefined;
  #arrow: { size: number; shape: CursorShape } | undefined;

  constructor(
    private readonly edit: ResolvedEdit,
    private readonly times: FrameTimes,
    private readonly output: Picture,
  ) {
    this.#zoomPath = new ZoomPath(edit.zooms, edit.crop, edit.segments);
    this.#sprites = new SpriteLayer(output);
  }

  /** Draws a frame of the source as it shows at `outputMs`. Returns where the output changed. */
  draw(update: Update, frame: number, outputMs: number): Rect[] {
    const { output, edit } = this;
    const { picture, changed } = this.#mask(update, frame);
    const { view } = this.#zoomPath.at(outputMs, output);
    const isUnscaled = view.zoom === 1 && formatSize(edit.crop) === formatSize(output);
    const drawn = isUnscaled ? this.#copy(picture, changed) : this.#magnify(picture, changed, view);
    const { rects } = this.#sprites.draw(this.#pointerAt(frame, view));
    return [...drawn, ...rects];
  }

  #mask({ picture, changed }: Update, frame: number): Update {
    const { crop, covers } = this.edit;
    const before = this.#covered;
    const boxes = covers.filter(({ first, end }) => frame >= first && frame < end).map(({ box }) => box);
    this.#covered = boxes;
    if (covers.length === 0 && sameRect(crop, wholeOf(picture)))
      return { picture, changed: before ? changed : [crop] };
    const notIn = (others: Rect[]) => (box: Rect) => !others.some((other) => sameRect(box, other));
    const stale = before
      ? clip([...changed, ...before.filter(notIn(boxes)), ...boxes.filter(notIn(before))], [crop])
      : [crop];
    const masked = (this.#masked ??= blankPicture(crop));
    const patch = { ...crop, bytes: bufferOf(masked.pixels), stride: crop.width * PIXEL_BYTES };
    for (const rect of stale) copyRect(picture, rect, masked, { x: rect.x - crop.x, y: rect.y - crop.y });
    for (const rect of clip(boxes, stale)) blacken(patch, rect);
    return { picture: masked, changed: stale.map((rect) => moveBy(rect, -crop.x, -crop.y)) };
  }

  #copy(picture: Picture, changed: readonly Rect[]): readonly Rect[] {
    const stale = this.#scaled ? [wholeOf(picture)] : changed;
    this.#scaled = undefined;
    this.#sprites.erase(stale);
    for (const rect of stale) copyRect(picture, rect, this.output, rect);
    return stale;
  }

  #magnify(from: Picture, changed: readonly Rect[], view: ZoomView): Rect[] {
    const { output } = this;
    if (this.#scaled?.from !== from)
      this.#scaled = {
        from,
        magnifier: new Magnifier(from, output, wholeOf(output), (rects) => this.#sprites.erase(rects)),
      };
    return this.#scaled.magnifier.update(view, changed);
  }

  #pointerAt(frame: number, view: ZoomView): Sprite[] {
    const { pointer, pointerSize, crop, segments } = this.edit;
    const position = pointerAt(pointer, frame)?.position;
    const isShown = (point: Point): boolean =>
      contains(crop, point) && !this.#covered!.some((box) => contains(box, point));
    if (!position || !isShown(position)) return [];
    const isKept = (other: number): boolean =>
      segments.some(({ first, end }) => other >= first && other < end);
    const point = smoothedPointer(pointer, this.times, frame, isKept);
    if (!point) return [];
    const factor = (view.zoom * this.output.width) / crop.width;
    const size = POINTER_SIZE_STEP * Math.ceil((pointerSize * factor) / POINTER_SIZE_STEP);
    if (this.#arrow?.size !== size) this.#arrow = { size, shape: arrowShape(size) };
    const tip = {
      x: Math.round((point.x - crop.x) * factor - view.x),
      y: Math.round((point.y - crop.y) * factor - view.y),
    };
    return [placeSprite(this.#arrow.shape, tip, { x: 0, y: 0 }, false)];
  }
}
