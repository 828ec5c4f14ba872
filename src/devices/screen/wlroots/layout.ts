/*
 * A compositor places its outputs in logical pixels, and each has a scale of its own. Our desktop has the same
 * arrangement in real pixels, so that no picture is resampled.
 */
import {
  enclose,
  formatRect,
  formatSize,
  intersect,
  moveBy,
  sameRect,
  subtract,
  type Rect,
} from '../../../screen-data/geometry.js';
import type { Desktop } from '../screen.js';
import { uprightSize } from '../transform.js';
import type { Output } from './outputs.js';

export interface PlacedOutput extends Output {
  /** Its place on our desktop. */
  rect: Rect;
}

/** An output along one axis, in logical pixels. */
interface Span {
  start: number;
  end: number;
  scale: number;
}

/**
 * The desktop coordinate of a logical one. Each stretch of the axis is scaled by the densest output on it, so outputs
 * that lie apart stay apart, and those side by side still touch.
 */
function stretch(position: number, spans: readonly Span[]): number {
  const [low, high] = [Math.min(0, position), Math.max(0, position)];
  const inner = spans.flatMap(({ start, end }) => [start, end]).filter((edge) => edge > low && edge < high);
  const edges = [low, ...inner.sort((a, b) => a - b), high];
  let pixels = 0;
  for (let i = 1; i < edges.length; i++) {
    const [from, to] = [edges[i - 1]!, edges[i]!];
    const covering = spans.filter(({ start, end }) => start <= from && to <= end);
    pixels += (to - from) * Math.max(...(covering.length > 0 ? covering : spans).map(({ scale }) => scale));
  }
  // The small term keeps a sum that is a half, give or take its rounding errors, from going both ways.
  return Math.round((position < 0 ? -pixels : pixels) + 1e-6);
}

/** In order from the left. */
export function placeOutputs(outputs: readonly Output[]): PlacedOutput[] {
  const spansOf = (corner: 'x' | 'y', side: 'width' | 'height'): Span[] =>
    outputs.map(({ logical, mode, transform }) => ({
      start: logical[corner],
      end: logical[corner] + logical[side],
      scale: uprightSize(mode, transform)[side] / logical[side],
    }));
  const [across, down] = [spansOf('x', 'width'), spansOf('y', 'height')];
  return outputs
    .map((output) => {
      const { width, height } = uprightSize(output.mode, output.transform);
      const [x, y] = [stretch(output.logical.x, across), stretch(output.logical.y, down)];
      return { ...output, rect: { x, y, width, height } };
    })
    .sort((a, b) => a.rect.x - b.rect.x || a.rect.y - b.rect.y || a.name.localeCompare(b.name));
}

export const desktopOfOutputs = (outputs: readonly PlacedOutput[]): Desktop => ({
  bounds:
    outputs.length > 0
      ? outputs.map(({ rect }) => rect).reduce(enclose)
      : { x: 0, y: 0, width: 0, height: 0 },
  // Wayland has no primary monitor.
  monitors: outputs.map(({ name, rect }) => ({ name, primary: false, ...rect })),
  logicalRects: outputs.map(({ logical }) => logical),
});

/** The outputs that show in `area`, each with its parts of it. Of those that overlap, one that is the area comes first. */
function outputsIn(area: Rect, outputs: readonly PlacedOutput[]): { output: PlacedOutput; parts: Rect[] }[] {
  const rank = ({ rect }: PlacedOutput): number => Number(!sameRect(rect, area));
  const ordered = [...outputs].sort((a, b) => rank(a) - rank(b));
  return ordered.flatMap((output, i) => {
    const inside = intersect(output.rect, area);
    const above = ordered.slice(0, i).map(({ rect }) => rect);
    const parts = inside ? subtract(inside, above) : [];
    return parts.length > 0 ? [{ output, parts }] : [];
  });
}

/** A layout as a recording of one area sees it. */
interface FollowedLayout {
  outputs: PlacedOutput[];
  shown: ReturnType<typeof outputsIn>;
  /** The area shows the same parts of the same outputs as it did when it was chosen, at the same scale. */
  isAsPlanned: boolean;
}

/**
 * A change to one output can move all the others. So the layout is shifted to keep a recorded output where it was when
 * `area` was chosen, and an area inside one output never shows another.
 */
export function followLayout(
  area: Rect,
  planned: readonly PlacedOutput[],
  current: readonly PlacedOutput[],
): FollowedLayout {
  const before = outputsIn(area, planned);
  const [shift = { x: 0, y: 0 }] = before.flatMap(({ output: { name, rect } }) =>
    current
      .filter((each) => each.name === name)
      .map((each) => ({ x: rect.x - each.rect.x, y: rect.y - each.rect.y })),
  );
  const outputs = current.map((each) => ({ ...each, rect: moveBy(each.rect, shift.x, shift.y) }));
  const only = before.find(({ parts }) => sameRect(parts[0]!, area))?.output.name;
  const shown = outputsIn(area, only === undefined ? outputs : outputs.filter(({ name }) => name === only));
  const keyOf = (list: typeof shown): string =>
    JSON.stringify(
      list.map(({ output: { name, rect, logical, transform } }) => [
        name,
        formatRect(rect),
        formatSize(logical),
        transform,
      ]),
    );
  return { outputs, shown, isAsPlanned: keyOf(shown) === keyOf(before) };
}
