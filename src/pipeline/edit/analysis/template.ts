/* What is known of the thing to be redacted, from its luma: how exactly to compare, what counts, and what to search for. */
import { CELL, type Anchor } from '../../../formats/codecs/simd/luma-matcher.js';
import { clamp, type Rect, type Size } from '../../../screen-data/geometry.js';

export interface Template {
  /** The difference of luma that compression may cause. */
  tolerance: number;
  background: number;
  /** For each cell, how many corners it has. Lines and plain areas, which are found everywhere, have none. */
  weights: Uint8Array;
  weight: number;
  /** Of a line of text in it. */
  lineHeight: number;
  anchors: Anchor[];
}

const MIN_TOLERANCE = 18;
const TOLERANCE_SHARE = 0.3;
const DIFFERING_SHARE = 0.04;
const LINE_HEIGHT = { min: 8, max: 48 };
/** The time of a search grows with these. */
const MAX_ANCHORS = { upright: 16, flat: 10 };
/** Flat anchors find a line of which only the top or the bottom shows. */
const FLAT = { width: 96, height: 2 };

/** The darkest and the lightest pixel of each half. */
function probesOf(luma: Uint8Array, stride: number, { x, y, width, height }: Rect): Anchor['probes'] {
  return [0, 1].flatMap((half) => {
    const columns = Math.ceil(width / 2);
    const points = Array.from({ length: columns * height }, (_, i) => ({
      x: x + half * (width - columns) + (i % columns),
      y: y + Math.floor(i / columns),
    })).sort((a, b) => luma[a.y * stride + a.x]! - luma[b.y * stride + b.x]!);
    return [points[0]!, points.at(-1)!];
  });
}

/** At most `count` of them, evenly spread, with the first and the last. */
const spread = <T>(items: readonly T[], count: number): T[] =>
  items.length <= count
    ? [...items]
    : Array.from({ length: count }, (_, i) => items[Math.round((i * (items.length - 1)) / (count - 1))]!);

/** Blocks of this size that cover `ink`, `step` apart, with the last ones at its far edges. */
function tiles(ink: Rect, size: Size, step: Size): Rect[] {
  const [width, height] = [Math.min(size.width, ink.width), Math.min(size.height, ink.height)];
  const starts = (from: number, room: number, by: number): number[] =>
    Array.from({ length: Math.ceil(room / by) + 1 }, (_, i) => from + Math.min(i * by, room));
  return starts(ink.y, ink.height - height, step.height).flatMap((y) =>
    starts(ink.x, ink.width - width, step.width).map((x) => ({ x, y, width, height })),
  );
}

/** Whether one would be found as the other. A pointer or a caret may lie over either. */
export function isAlike(luma: Uint8Array, other: Uint8Array, tolerance: number): boolean {
  const differing = luma.reduce((sum, level, i) => sum + Number(Math.abs(level - other[i]!) > tolerance), 0);
  return differing < DIFFERING_SHARE * luma.length;
}

/** Undefined if it has no detail that could be followed. */
export function describeTemplate(luma: Uint8Array, { width, height }: Size): Template | undefined {
  const sorted = luma.slice().sort();
  const tolerance = Math.round(Math.max(MIN_TOLERANCE, TOLERANCE_SHARE * (sorted.at(-1)! - sorted[0]!)));
  const background = sorted[sorted.length >> 1]!;
  const contrastAt = (at: number): number => Math.abs(luma[at]! - background);
  const columns = Math.ceil(width / CELL.width);
  const weights = new Uint8Array(columns * Math.ceil(height / CELL.height));
  const isCorner = new Uint8Array(luma.length);
  const ink = { left: width, top: height, right: 0, bottom: 0, rows: 0, longestRun: 0 };
  for (let y = 0; y < height - 1; y++) {
    ink.rows++;
    for (let x = 0, at = y * width; x < width - 1; x++, at++) {
      if (Math.abs(luma[at]! - luma[at + 1]! - luma[at + width]! + luma[at + width + 1]!) <= tolerance)
        continue;
      isCorner[at] = 1;
      // It counts for the cell that has the ink, so that no blank place earns it.
      const inked = [at, at + 1, at + width, at + width + 1].reduce((a, b) =>
        contrastAt(b) > contrastAt(a) ? b : a,
      );
      const cell =
        Math.floor(inked / width / CELL.height) * columns + Math.floor((inked % width) / CELL.width);
      weights[cell]! += Number(contrastAt(inked) > tolerance);
      Object.assign(ink, {
        left: Math.min(ink.left, x),
        top: Math.min(ink.top, y),
        right: Math.max(ink.right, x + 2),
        bottom: y + 2,
      });
    }
    if (ink.bottom !== y + 2) ink.rows = 0;
    ink.longestRun = Math.max(ink.longestRun, ink.rows);
  }
  const weight = weights.reduce((sum, each) => sum + each, 0);
  if (weight === 0) return undefined;
  const lineHeight = clamp(ink.longestRun, LINE_HEIGHT.min, LINE_HEIGHT.max);
  const bounds = { x: ink.left, y: ink.top, width: ink.right - ink.left, height: ink.bottom - ink.top };
  const cornersIn = ({ x, y, width: w, height: h }: Rect): number => {
    let count = 0;
    for (let row = y; row < y + h - 1; row++)
      for (let i = 0; i < w - 1; i++) count += isCorner[row * width + x + i]!;
    return count;
  };
  const side = Math.round(1.5 * lineHeight);
  const upright = tiles(
    bounds,
    { width: side, height: Math.round(0.75 * lineHeight) },
    { width: side, height: lineHeight },
  );
  const flat = tiles(bounds, FLAT, { width: bounds.width, height: FLAT.height });
  const useful = (blocks: Rect[], count: number): Rect[] =>
    spread(
      blocks.filter((block) => cornersIn(block) >= lineHeight / 2),
      count,
    );
  const blocks = [...useful(upright, MAX_ANCHORS.upright), ...useful(flat, MAX_ANCHORS.flat)];
  return {
    ...{ tolerance, weights, lineHeight, background },
    weight,
    anchors: (blocks.length > 0 ? blocks : [bounds]).map((block) => ({
      ...block,
      probes: probesOf(luma, width, block),
    })),
  };
}
