import type { Point } from '../../../screen-data/geometry.js';
import { placeSprite, type Sprite } from '../sprite.js';
import { OVERLAYS } from './overlays.js';
import type { OverlayInput, OverlayKind } from './overlay.js';

type Anchor = OverlayKind['anchor'];

/** One overlay of each kind, for one recording or snapshot. */
export class OverlayStack {
  /** In the order of drawing. */
  readonly #overlays;

  constructor(kinds = OVERLAYS) {
    this.#overlays = kinds.toReversed().map((kind) => ({ kind, overlay: kind.create() }));
  }

  isAnimating(anchor: Anchor): boolean {
    return this.#overlays.some(({ kind, overlay }) => kind.anchor === anchor && overlay.isAnimating);
  }

  /** The sprites of the overlays with this anchor, counted from `origin`, in the order of drawing. */
  sprites(anchor: Anchor, input: OverlayInput, origin: Point): Sprite[] {
    return this.#overlays.flatMap(({ kind, overlay }) =>
      (kind.anchor === anchor ? overlay.shapes(input) : []).map(({ shape, point }) =>
        placeSprite(shape, point, origin, !kind.isActivity),
      ),
    );
  }
}
