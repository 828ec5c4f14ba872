import type { Picture } from '../../formats/codecs/picture.js';
import type { Rect } from '../../screen-data/geometry.js';
import { rectsOfRows, rowsOfRects } from './damage.js';
import type { FrameBuffer } from './frame-buffer.js';
import { Scaler } from './scaler.js';
import { SpriteLayer } from './sprite-layer.js';
import type { Sprite } from './sprite.js';
import { Magnifier } from './zoom/magnifier.js';
import type { ZoomView } from './zoom/view.js';

/** Shows a frame buffer, or a zoomed view of it, in `place` of the output, and draws the frame's sprites on top. */
export class ScaledPicture {
  readonly #sprites: SpriteLayer;
  /** Only the one that drew last is kept, since each redraws no more than has changed since its own last picture. */
  #scaler: Scaler | Magnifier | undefined;

  constructor(
    private readonly source: FrameBuffer,
    private readonly output: Picture,
    private readonly place: Rect,
  ) {
    this.#sprites = new SpriteLayer(output);
  }

  /** Carries the frame buffer's last update into the output. A change outside the view is no activity. */
  update(
    view: ZoomView,
    sprites: readonly Sprite[],
  ): { rows: Uint8Array; rects: Rect[]; hasActivity: boolean } {
    const scaled = view.zoom > 1 ? this.#magnify(view) : this.#fitWhole();
    const drawn = this.#sprites.draw(sprites);
    const rects = [...scaled, ...drawn.rects];
    const hasActivity = scaled.length > 0 || drawn.hasActivity;
    return { rows: rowsOfRects(rects, this.output.height), rects, hasActivity };
  }

  #magnify(view: ZoomView): Rect[] {
    const { source, output, place } = this;
    if (!(this.#scaler instanceof Magnifier))
      this.#scaler = new Magnifier(source.picture, output, place, (rects) => this.#sprites.erase(rects));
    return this.#scaler.update(view, source.changedRects);
  }

  #fitWhole(): Rect[] {
    const { source, output, place } = this;
    let rows = source.changedRows;
    if (!(this.#scaler instanceof Scaler)) {
      this.#scaler = new Scaler(source.picture, output, place);
      rows = new Uint8Array(rows.length).fill(1);
    }
    if (!rows.includes(1)) return [];
    this.#sprites.erase();
    return rectsOfRows(this.#scaler.update(rows), output.width);
  }
}
