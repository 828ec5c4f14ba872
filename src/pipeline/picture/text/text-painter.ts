import type { Point, Size } from '../../../screen-data/geometry.js';
import { fillOutline, type Coverage } from './coverage.js';
import type { CaptionFont } from './font.js';
import type { TextOutline } from '../../../screen-data/key-press.js';

/** A glyph starts on one of this many places within a pixel, so that small text is evenly spaced. */
const PHASES = 4;

/** Premultiplied 0xAARRGGBB. */
export interface Canvas extends Size {
  pixels: Uint32Array;
}

/** `share` of the way from one pixel to another. Two channels are mixed in each multiplication. */
export function mix(from: number, to: number, share: number): number {
  const toWeight = Math.round(share * 256);
  const fromWeight = 256 - toWeight;
  const redBlue = ((from & 0xff00ff) * fromWeight + (to & 0xff00ff) * toWeight) >>> 8;
  const alphaGreen = ((from >>> 8) & 0xff00ff) * fromWeight + ((to >>> 8) & 0xff00ff) * toWeight;
  return (alphaGreen & 0xff00ff00) | (redBlue & 0xff00ff);
}

/** Draws text of one size, and keeps the glyphs that it has filled. */
export class TextPainter {
  readonly #filled = new WeakMap<TextOutline, Coverage[]>();

  constructor(
    readonly emPixels: number,
    readonly font: CaptionFont,
  ) {}

  /** `start` is on the baseline, whose y is a whole number. Returns the x at which the text ends. */
  draw(canvas: Canvas, text: string, start: Point, colour: number): number {
    let pen = start.x;
    for (const glyph of this.font.outlinesOf(text)) {
      const place = Math.round(pen * PHASES);
      const { x, y, width, height, shares } = this.#coverage(glyph, place % PHASES);
      const [left, top] = [Math.floor(place / PHASES) + x, start.y + y];
      for (let row = Math.max(0, -top); row < Math.min(height, canvas.height - top); row++) {
        for (let column = Math.max(0, -left); column < Math.min(width, canvas.width - left); column++) {
          const at = (top + row) * canvas.width + left + column;
          canvas.pixels[at] = mix(canvas.pixels[at]!, colour, shares[row * width + column]!);
        }
      }
      pen += glyph.advance * this.emPixels;
    }
    return pen;
  }

  #coverage(glyph: TextOutline, phase: number): Coverage {
    const { emPixels } = this;
    const toPixels = ({ x, y }: Point): Point => ({ x: x * emPixels + phase / PHASES, y: y * emPixels });
    const byPhase = this.#filled.get(glyph) ?? [];
    this.#filled.set(glyph, byPhase);
    return (byPhase[phase] ??= fillOutline(glyph.outline.map((points) => points.map(toPixels))));
  }
}
