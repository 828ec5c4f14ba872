/* An edit as plain data, in the source's times and coordinates, and the table that gives its flags and its file. */
import { decimal, duration, fileTime, rectangle, scale, type ValueType } from '../../config/values.js';
import { formatRect, type Rect, type Size } from '../../screen-data/geometry.js';

/** In milliseconds. An end that is left out is that of the recording. */
export interface Stretch {
  from?: number;
  to?: number;
}

export interface TimedBox extends Stretch {
  box: Rect;
}

export interface Edit extends Stretch {
  cut?: Stretch[];
  speed?: (Stretch & { factor: number })[];
  /** The milliseconds that are left of each stretch that is still and silent. */
  skipIdle?: number;
  crop?: Rect;
  scale?: number | Size;
  mask?: TimedBox[];
  redact?: { box: Rect; at: number }[];
  mute?: Stretch[];
  zoom?: ('auto' | TimedBox)[];
  pointerSize?: number;
}

export type EditKey = keyof Edit;

const TIMES = 'with times like 5, 1.5s or 1:30';
const BOX = 'WIDTHxHEIGHT+X+Y';

function parseEnds(text: string): Stretch | undefined {
  const ends = text.split(/[-–]/).map((end) => end.trim());
  const [from, to] = ends.map((end) => (end ? (fileTime.parse(end) ?? NaN) : undefined));
  if (ends.length !== 2 || Number.isNaN(from) || Number.isNaN(to)) return undefined;
  return { ...(from !== undefined && { from }), ...(to !== undefined && { to }) };
}

const isBackwards = ({ from = 0, to = Infinity }: Stretch): boolean => from >= to;

const stretch: ValueType<Stretch> = {
  parse(text) {
    const ends = parseEnds(text);
    return ends && !isBackwards(ends) ? ends : undefined;
  },
  format: ({ from, to }) =>
    [from, to].map((ms) => (ms === undefined ? '' : fileTime.format(Math.round(ms)))).join('-'),
  explain: (text) => (isBackwards(parseEnds(text) ?? {}) ? 'It must end after it starts.' : undefined),
  expected: `FROM-TO, ${TIMES}; either end may be left out`,
};

const box: ValueType<Rect> = {
  parse(text) {
    const rect = rectangle.parse(text);
    return rect && { x: rect.x, y: rect.y, width: rect.width, height: rect.height };
  },
  format: formatRect,
  expected: `${BOX}, like 400x40+20+300`,
};

/** `VALUE` for the whole recording, or `VALUE@FROM-TO`. */
function timed<Key extends string, T>(
  key: Key,
  type: ValueType<T>,
  what: string,
): ValueType<Stretch & Record<Key, T>> {
  return {
    parse(text) {
      const [first = '', when = '-', ...rest] = text.split('@');
      const [value, ends] = [type.parse(first), stretch.parse(when)];
      return value !== undefined && ends && rest.length === 0
        ? ({ [key]: value, ...ends } as Stretch & Record<Key, T>)
        : undefined;
    },
    format: (value) => `${type.format(value[key])}@${stretch.format(value)}`.replace(/@-$/, ''),
    explain: (text) => stretch.explain!(text.split('@')[1] ?? ''),
    expected: `${what}, which @FROM-TO may follow, ${TIMES}`,
  };
}

const timedBox = timed('box', box, BOX);

const boxAtTime: ValueType<{ box: Rect; at: number }> = {
  parse(text) {
    const [rect, at] = [box.parse(text.split('@')[0]!), fileTime.parse(text.split('@').slice(1).join('@'))];
    return rect && at !== undefined ? { box: rect, at } : undefined;
  },
  format: ({ box, at }) => `${formatRect(box)}@${fileTime.format(at)}`,
  expected: `${BOX}@TIME, like 400x20+20+300@1:30`,
};

const zoom: ValueType<'auto' | TimedBox> = {
  ...timedBox,
  parse: (text) => (text.trim().toLowerCase() === 'auto' ? 'auto' : timedBox.parse(text)),
  format: (value) => (value === 'auto' ? value : timedBox.format(value)),
  expected: `auto, or ${timedBox.expected}`,
};

type Item<Key extends EditKey> = NonNullable<Edit[Key]> extends (infer T)[] ? T : NonNullable<Edit[Key]>;

export interface EditField<T = unknown> {
  type: ValueType<T>;
  placeholder: string;
  help: string;
  isList?: true;
  /** What the flag means with no value. */
  bare?: string;
  /** It changes the picture alone. */
  isVisual?: true;
}

const FIELDS: { [Key in EditKey]-?: EditField<Item<Key>> } = {
  from: { type: fileTime, placeholder: 'TIME', help: 'start here' },
  to: { type: fileTime, placeholder: 'TIME', help: 'end here' },
  cut: { type: stretch, placeholder: 'FROM-TO', help: 'remove this stretch', isList: true },
  speed: {
    type: timed('factor', decimal(0.1, 1000, { x: 1, '%': 0.01 }), 'a factor from 0.1 to 1000'),
    placeholder: 'N[@FROM-TO]',
    help: "play faster or slower, at the voice's own pitch",
    isList: true,
  },
  skipIdle: {
    type: duration(200, 3_600_000),
    placeholder: 'TIME',
    help: 'shorten each stretch that is still and silent to this (default: 1s)',
    bare: '1s',
  },
  crop: { type: box, placeholder: 'WxH+X+Y', help: 'keep only this part of the picture', isVisual: true },
  scale: {
    type: scale,
    placeholder: 'FACTOR|WxH',
    help: 'shrink by a factor, or to fit a size',
    isVisual: true,
  },
  mask: {
    type: timedBox,
    placeholder: 'WxH+X+Y[@FROM-TO]',
    help: 'black out this box',
    isList: true,
    isVisual: true,
  },
  redact: {
    type: boxAtTime,
    placeholder: 'WxH+X+Y@TIME',
    help: 'black out what is in this box at this time, wherever and whenever it shows',
    isList: true,
    isVisual: true,
  },
  mute: {
    type: stretch,
    placeholder: 'FROM-TO',
    help: 'silence this stretch, or all',
    isList: true,
    bare: '-',
  },
  zoom: {
    type: zoom,
    placeholder: 'auto|WxH+X+Y[@FROM-TO]',
    help: 'ease in on this box, or on where the clicking and typing are',
    isList: true,
    isVisual: true,
  },
  pointerSize: {
    type: decimal(0.5, 8, { x: 1, '%': 0.01 }),
    placeholder: 'FACTOR',
    help: 'size of the pointer, in a recording made with --cursor later (default: 1)',
    isVisual: true,
  },
};

export const EDIT_KEYS = Object.keys(FIELDS) as EditKey[];
export const editField = (key: EditKey): EditField => FIELDS[key];
/** Its name as a flag, and in a file. */
export const editName = (key: EditKey): string => key.replace(/[A-Z]/, '-$&').toLowerCase();

/** Each of a field's values, as it would be typed. */
export const textsOf = (edit: Edit, key: EditKey): string[] =>
  [edit[key] ?? []].flat().map((value) => editField(key).type.format(value));

export const isWhole = ({ from, to }: Stretch): boolean => from === undefined && to === undefined;

/** Lists add up. Any other field of `later`, and its speed for the whole recording, replaces the earlier one. */
export function joinEdits(first: Edit, later: Edit): Edit {
  const earlier = later.speed?.some(isWhole)
    ? { ...first, speed: first.speed?.filter((each) => !isWhole(each)) }
    : first;
  return Object.fromEntries(
    EDIT_KEYS.map((key) => [
      key,
      editField(key).isList ? [earlier[key] ?? [], later[key] ?? []].flat() : (later[key] ?? earlier[key]),
    ]).filter(([, value]) => [value ?? []].flat().length > 0),
  ) as Edit;
}
