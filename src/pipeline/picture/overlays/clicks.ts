import type { Click, CursorShape } from '../../../screen-data/pixels.js';
import type { Overlay, OverlayInput, OverlayKind, PlacedShape } from './overlay.js';

const LIFE_MS = 400;
const PHASES = 8;
const RADIUS = { first: 12, last: 26 };
const COLOURS = { main: [255, 210, 0], other: [0, 170, 255] };

/** A ring around a faint disc, which grows and fades with `phase`. */
function ring([red = 0, green = 0, blue = 0]: number[], phase: number): CursorShape {
  const progress = phase / PHASES;
  const radius = RADIUS.first + (RADIUS.last - RADIUS.first) * progress;
  const centre = Math.ceil(radius) + 3;
  const side = 2 * centre + 1;
  const pixels = Uint32Array.from({ length: side * side }, (_, i) => {
    const distance = Math.hypot((i % side) - centre, Math.floor(i / side) - centre);
    const cover = Math.max(Math.min(1, 2.5 - Math.abs(distance - radius)), distance < radius ? 0.4 : 0);
    const alpha = cover * (1 - progress ** 2);
    return ((255 * alpha) << 24) | ((red * alpha) << 16) | ((green * alpha) << 8) | (blue * alpha);
  });
  return { width: side, height: side, hotspot: { x: centre, y: centre }, pixels };
}

/** The marks of recent clicks. A mark's life starts when it is first drawn, so that every click is in some frame. */
export class ClickMarks implements Overlay {
  readonly #shapes = new Map<string, CursorShape>();
  #marks: (Click & { bornMs: number })[] = [];

  get isAnimating(): boolean {
    return this.#marks.length > 0;
  }

  shapes({ nowMs, settings, clicks }: OverlayInput): PlacedShape[] {
    return this.shapesAt(nowMs, settings.showClicks ? clicks : []);
  }

  /** `clicks` are those since the last call. */
  shapesAt(nowMs: number, clicks: readonly Click[]): PlacedShape[] {
    const born = clicks.map((click) => ({ ...click, bornMs: nowMs }));
    this.#marks = [...this.#marks.filter(({ bornMs }) => nowMs - bornMs < LIFE_MS), ...born];
    return this.#marks.map((mark) => {
      const phase = Math.floor(((nowMs - mark.bornMs) / LIFE_MS) * PHASES);
      const kind = mark.button === 1 ? 'main' : 'other';
      const shape = this.#shapes.get(kind + phase) ?? ring(COLOURS[kind], phase);
      this.#shapes.set(kind + phase, shape);
      return { shape, point: mark };
    });
  }
}

export const clickOverlay: OverlayKind = {
  create: () => new ClickMarks(),
  anchor: 'desktop',
  isActivity: true,
  isInSnapshots: false,
};
