import { PIXEL_BYTES, type Picture } from '../../../formats/codecs/picture.js';
import {
  bicubicFilter,
  partOf,
  reachOf,
  type Axis,
  type Filter,
} from '../../../formats/codecs/simd/bicubic-filter.js';
import { scaleRect } from '../../../formats/codecs/simd/bicubic-scaler.js';
import { moveBy, intersect, subtract, type Rect } from '../../../screen-data/geometry.js';
import { mergeIntoStrips } from '../damage.js';
import { sameView, type ZoomView } from './view.js';

/** Draws a view of one picture in `place` of another. It scales only what is new to the view, or has changed. */
export class Magnifier {
  /** What the output shows. */
  #view: ZoomView | undefined;
  /** Across and down, for all of that view. */
  #filters: Filter[] = [];

  constructor(
    private readonly source: Picture,
    private readonly output: Picture,
    private readonly place: Rect,
    /** Called with rectangles of the output before they are read or written. */
    private readonly beforeUse: (rects: Rect[]) => void,
  ) {}

  /** Takes the rectangles of the source that changed, and returns those of the output. */
  update(view: ZoomView, changed: readonly Rect[]): Rect[] {
    const { place } = this;
    const last = this.#view;
    this.#view = view;
    const [across, down] = this.#axesOf(view);
    const reached = changed.map(({ x, y, width, height }) => {
      const [[left, right], [top, bottom]] = [reachOf(across, x, x + width), reachOf(down, y, y + height)];
      return { x: left, y: top, width: right - left, height: bottom - top };
    });
    const strips = mergeIntoStrips(reached, place);
    const isAtRest = last !== undefined && sameView(view, last);
    this.beforeUse(isAtRest ? strips : [place]);
    const kept = isAtRest ? place : last && this.#pan(last, view);
    const stale = kept
      ? [...subtract(place, [kept]), ...strips.flatMap((strip) => intersect(strip, kept) ?? [])]
      : [place];
    if (!isAtRest)
      this.#filters = [
        bicubicFilter(across, place.x, place.width, this.source.width),
        bicubicFilter(down, place.y, place.height, this.source.height),
      ];
    for (const rect of stale) {
      const columns = partOf(this.#filters[0]!, rect.x - place.x, rect.width);
      const rows = partOf(this.#filters[1]!, rect.y - place.y, rect.height);
      scaleRect(this.source, columns, rows, this.output, rect);
    }
    return isAtRest ? strips : [place];
  }

  #axesOf({ zoom, x, y }: ZoomView): [across: Axis, down: Axis] {
    const { source, place } = this;
    return [
      { offset: x - place.x, step: source.width / (place.width * zoom) },
      { offset: y - place.y, step: source.height / (place.height * zoom) },
    ];
  }

  /** Moves the pixels that both views show, and returns where they are now. Undefined if they share none. */
  #pan(from: ZoomView, to: ZoomView): Rect | undefined {
    const [dx, dy] = [from.x - to.x, from.y - to.y];
    if (from.zoom !== to.zoom || !Number.isInteger(dx) || !Number.isInteger(dy)) return undefined;
    const kept = intersect(this.place, moveBy(this.place, dx, dy));
    const { pixels, width } = this.output;
    for (let row = 0; kept && row < kept.height; row++) {
      // Each row is read before another takes its place.
      const y = dy > 0 ? kept.y + kept.height - 1 - row : kept.y + row;
      const start = PIXEL_BYTES * ((y - dy) * width + kept.x - dx);
      pixels.copyWithin(PIXEL_BYTES * (y * width + kept.x), start, start + PIXEL_BYTES * kept.width);
    }
    return kept;
  }
}
