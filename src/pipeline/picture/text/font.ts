/* The caption's font: Inter SemiBold, as scripts/build-key-data.js writes it. */
import { readFileSync } from 'node:fs';
import type { Point } from '../../../screen-data/geometry.js';

const UNITS_PER_EM = 1000;
/** The straight lines that stand for a curve. */
const CURVE_STEPS = 8;

/** In ems. */
export const CAP_HEIGHT = 0.727;

/** In ems, from the start of the baseline, with y downwards. */
export interface Glyph {
  advance: number;
  outline: Point[][];
}

/**
 * A glyph is its advance and then its contours, with semicolons between them. A contour is steps with commas between
 * them. A step is the x and y of its end, and for a quadratic curve those of its control point too.
 */
let descriptions: Record<string, string> | undefined;
const glyphs = new Map<string, Glyph>();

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

/** A box for a character that the font lacks. The font is read on the first call. */
export function glyphOf(character: string): Glyph {
  let glyph = glyphs.get(character);
  if (glyph) return glyph;
  // The path is the same from src, which the tests import, and from dist.
  const file = new URL('../../../../dist/data/caption-font.json', import.meta.url);
  descriptions ??= JSON.parse(readFileSync(file, 'utf8')) as Record<string, string>;
  const [advance, ...contours] = (descriptions[character] ?? descriptions.missing!).split(';');
  glyph = { advance: Number(advance) / UNITS_PER_EM, outline: contours.map(parseContour) };
  glyphs.set(character, glyph);
  return glyph;
}

/** In ems. */
export const textWidth = (text: string): number =>
  [...text].reduce((width, character) => width + glyphOf(character).advance, 0);
