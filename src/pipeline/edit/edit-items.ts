/* An edit as a list of items that can be added, changed and dropped one by one. This is pure. */
import { clamp, formatSize, intersect, type Rect } from '../../screen-data/geometry.js';
import {
  EDIT_KEYS,
  editField,
  isWhole,
  joinEdits,
  textsOf,
  type Edit,
  type EditKey,
  type Stretch,
  type TimedBox,
} from './description.js';

/** One value of an edit. */
export interface EditItem extends Stretch {
  key: EditKey;
  /** Its place among the values of that key. */
  index: number;
  label: string;
  box?: Rect;
  /** The time at which a redaction's box was drawn. */
  at?: number;
}

const SPEEDS = [0.25, 0.5, 1, 1.5, 2, 4, 8, 16, 32, 64];

const valuesOf = (edit: Edit, key: EditKey): unknown[] => [edit[key] ?? []].flat();

const withValues = (edit: Edit, key: EditKey, values: unknown[]): Edit =>
  joinEdits({}, { ...edit, [key]: editField(key).isList ? values : values[0] });

function describe(edit: Edit, key: EditKey, index: number): Omit<EditItem, 'key' | 'index'> {
  if (key === 'from') return { label: 'cut', to: edit.from };
  if (key === 'to') return { label: 'cut', from: edit.to };
  if (key === 'crop') return { label: `crop ${formatSize(edit.crop!)}`, box: edit.crop };
  if (key === 'skipIdle') return { label: 'skip waits' };
  if (key === 'speed') return { ...edit.speed![index], label: `${edit.speed![index]!.factor}x` };
  const value = valuesOf(edit, key)[index];
  if (value === 'auto') return { label: 'auto zoom' };
  if (editField(key).isList) return { ...(value as Stretch), label: key };
  return { label: `${key === 'scale' ? key : 'pointer'} ${textsOf(edit, key)[0]}` };
}

/** In the order of their times, with those for the whole recording first. */
export function itemsIn(edit: Edit): EditItem[] {
  const startOf = (item: EditItem): number => item.at ?? (isWhole(item) ? -1 : (item.from ?? 0));
  return EDIT_KEYS.flatMap((key) =>
    valuesOf(edit, key).map((_, index) => ({ ...describe(edit, key, index), key, index })),
  ).sort((a, b) => startOf(a) - startOf(b));
}

export const withoutItem = (edit: Edit, { key, index }: EditItem): Edit =>
  withValues(edit, key, valuesOf(edit, key).toSpliced(index, 1));

/** What is left of each outside `hole`. */
function outside<T extends Stretch>(stretches: readonly T[], hole: Stretch): T[] {
  const { from = 0, to = Infinity } = hole;
  return stretches.flatMap((each) => {
    const [start, end] = [each.from ?? 0, each.to ?? Infinity];
    if (end <= from || start >= to) return [each];
    return [...(start < from ? [{ ...each, to: from }] : []), ...(end > to ? [{ ...each, from: to }] : [])];
  });
}

/** It replaces the speeds of the stretches that it overlaps. That of the whole recording stays beneath them. */
export function withSpeed(edit: Edit, stretch: Stretch, factor: number): Edit {
  const speeds = edit.speed ?? [];
  const [whole, timed] = [speeds.filter(isWhole), speeds.filter((each) => !isWhole(each))];
  const kept = isWhole(stretch) ? timed : [...whole, ...outside(timed, stretch)];
  const isUsual = factor === ((!isWhole(stretch) && whole[0]?.factor) || 1);
  return withValues(
    edit,
    'speed',
    isUsual ? kept : [...kept, { from: stretch.from, to: stretch.to, factor }],
  );
}

/** The next speed on offer. From the usual speed a step up is 2x, since that is what a wait needs. */
export function stepSpeed(factor: number, direction: 1 | -1): number {
  if (direction < 0) return SPEEDS.findLast((each) => each < factor) ?? factor;
  return factor === 1 ? 2 : (SPEEDS.find((each) => each > factor) ?? factor);
}

/** It replaces the zooms that it overlaps. */
export function withZoom(edit: Edit, zoom: TimedBox): Edit {
  const [auto, given] = [edit.zoom?.filter((z) => z === 'auto'), edit.zoom?.filter((z) => z !== 'auto')];
  return withValues(edit, 'zoom', [...(auto ?? []), ...outside(given ?? [], zoom), zoom]);
}

/** With `zooms`, which are all that the edit comes to, in place of `auto`, so that each can be changed. */
export const withZoomsListed = (edit: Edit, zooms: readonly TimedBox[]): Edit =>
  edit.zoom?.includes('auto') ? withValues(edit, 'zoom', [...zooms]) : edit;

/** Adds a value, which comes last among those of its key. */
export function withValue(edit: Edit, key: EditKey, value: Stretch & { box?: Rect; at?: number }): Edit {
  const { from, to, box, at } = value;
  if (key === 'crop') {
    const zooms = edit.zoom?.filter((zoom) => zoom === 'auto' || intersect(zoom.box, box!));
    return withValues({ ...edit, crop: box }, 'zoom', zooms ?? []);
  }
  if (key === 'zoom') return withZoom(edit, { from, to, box: box! });
  const added = key === 'redact' ? { box, at } : { from, to, ...(box && { box }) };
  return withValues(edit, key, [...valuesOf(edit, key), added]);
}

/** Moves a stretch in time, as far as the recording goes. */
export function withItemMoved(edit: Edit, item: EditItem, byMs: number, durationMs: number): Edit {
  const { from = 0, to = Math.floor(durationMs) } = item;
  const step = clamp(byMs, -from, Math.floor(durationMs) - to);
  const moved = { box: item.box, from: from + step, to: to + step };
  return item.key === 'speed'
    ? withSpeed(withoutItem(edit, item), moved, edit.speed![item.index]!.factor)
    : withValue(withoutItem(edit, item), item.key, moved);
}
