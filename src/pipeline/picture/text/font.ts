/* The caption's font: Inter SemiBold, as scripts/build-key-data.js writes it. */
import { readFileSync } from 'node:fs';
import type { Point } from '../../../screen-data/geometry.js';
import type { TextOutline } from '../../../screen-data/key-press.js';

const UNITS_PER_EM = 1000;
/** The straight lines that stand for a curve. */
const CURVE_STEPS = 8;

/** In ems. */
export const CAP_HEIGHT = 0.727;

/**
 * A glyph is its advance and then its contours, with semicolons between them. A contour is steps with commas between
 * them. A step is the x and y of its end, and for a quadratic curve those of its control point too.
 */
let descriptions: Record<string, string> | undefined;
const glyphs = new Map<string, TextOutline>();

function parseContour(text: string): Point[] {
  const points: Point[] = [];
  for (const step of text.split(',')) {
    const [x = 0, y = 0, controlX, controlY] = step.split(' ').map((each) => Number(each) / UNITS_PER_EM);
    const from = points.at(-1);
    if (from && controlX !== undefined && controlY !== undefined) {
      for (let i = 1; i < CURVE_STEPS; i++) {
        const t = i / CURVE_STEPS;
        const [a, b, c] = [(1 - t) ** 2, 2 * t * (1 - t), t ** 2];
        points.push({ x: a * from.x + b * controlX + c * x, y: a * from.y - b * controlY - c * y });
      }
    }
    points.push({ x, y: -y });
  }
  return points;
}

function describe(character: string): string | undefined {
  // The path is the same from src, which the tests import, and from dist.
  const file = new URL('../../../../dist/data/caption-font.json', import.meta.url);
  descriptions ??= JSON.parse(readFileSync(file, 'utf8')) as Record<string, string>;
  return descriptions[character];
}

/** A box for a character that the font lacks. */
function glyphOf(character: string): TextOutline {
  let glyph = glyphs.get(character);
  if (glyph) return glyph;
  const [advance, ...contours] = (describe(character) ?? describe('missing')!).split(';');
  glyph = { advance: Number(advance) / UNITS_PER_EM, outline: contours.map(parseContour) };
  glyphs.set(character, glyph);
  return glyph;
}

/** A caption's items, and the shorter texts that are tried when one does not fit. */
const MAX_SHAPED_TEXTS = 64;

/** The built-in font, and for text in any other script the system's. */
export class CaptionFont {
  readonly #shaped = new Map<string, TextOutline | undefined>();

  /** `shape` gives undefined if it cannot. */
  constructor(private readonly shape?: (text: string) => TextOutline | undefined) {}

  /** What to draw, from left to right. Shaped text is one piece. */
  outlinesOf(text: string): TextOutline[] {
    const characters = [...text];
    if (characters.every(describe)) return characters.map(glyphOf);
    if (this.#shaped.size === MAX_SHAPED_TEXTS) this.#shaped.clear();
    if (!this.#shaped.has(text)) this.#shaped.set(text, this.shape?.(text));
    const shaped = this.#shaped.get(text);
    return shaped ? [shaped] : characters.map(glyphOf);
  }

  /** Of these texts side by side, in ems. */
  widthOf(...texts: string[]): number {
    return texts.flatMap((text) => this.outlinesOf(text)).reduce((width, { advance }) => width + advance, 0);
  }
}
