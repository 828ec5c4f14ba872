/*
 * Parsers and formatters of option values. Parsing ignores letter case, and formatted text parses back to the
 * same value.
 */
import { oneOf, twoDigits } from '../messages/text.js';
import { formatRect, formatSize, type Rect, type Size } from '../screen-data/geometry.js';

/* Numbers as each country writes them: with a decimal comma, or with thousands set apart. */
const TYPED_NUMBER = /(?:^,|\.)?\d+(?:[.,'’\s]\d+)*/g;
const IN_THOUSANDS = /^([1-9]\d{0,2}([.,'’\s])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;
/** One point is always a decimal point, as in release 0.1.0. */
const ONE_POINT = /^\d+\.\d+$/;
const AMBIGUOUS = /^[1-9]\d{0,2},\d{3}$/;

function plainNumber(typed: string): string {
  const [, whole, , fraction] = (ONE_POINT.test(typed) ? null : IN_THOUSANDS.exec(typed)) ?? [];
  if (whole === undefined) return typed.replace(',', '.');
  return whole.replace(/\D/g, '') + (fraction === undefined ? '' : `.${fraction}`);
}

/**
 * `text` with each number in plain digits and a decimal point. The two readings differ only for a number like
 * `1,500`, whose comma may mark either.
 */
export function readings(text: string): { asThousands: string; asDecimal: string } {
  const trimmed = text.trim();
  return {
    asThousands: trimmed.replace(TYPED_NUMBER, plainNumber),
    asDecimal: trimmed.replace(TYPED_NUMBER, (typed) =>
      AMBIGUOUS.test(typed) ? String(Number(typed.replace(',', '.'))) : plainNumber(typed),
    ),
  };
}

export interface ValueType<T> {
  /** Returns undefined for text that is not such a value, or is out of range. */
  parse(text: string): T | undefined;
  format(value: T): string;
  /** The text for what a program passes in place of text, where `String` would not do. Undefined for another type. */
  fromValue?(value: unknown): string | undefined;
  /** Completes the sentence "Use …". */
  expected: string;
  /** A sentence on why `text` is refused, where `expected` alone would not tell. */
  explain?(text: string): string | undefined;
  /** The lowest and the highest value, for the docs. */
  range?: string;
  /** The values, where they can be listed. */
  choices?: readonly string[];
}

const NUMBER = String.raw`(\d+(?:\.\d*)?|\.\d+)`;
/** The longest side of a picture. X11 coordinates are signed 16-bit, and JPEG stops near there too. */
export const MAX_SIDE = 32767;

const normalise = (text: string): string => text.trim().toLowerCase();
const within = (value: number | undefined, min: number, max: number): number | undefined =>
  value !== undefined && value >= min && value <= max ? value : undefined;

/** A number times the factor of its unit, such as `1.5 GiB`. */
function parseWithUnit(text: string, units: Record<string, number>): number | undefined {
  const [, digits, unit = ''] = new RegExp(`^${NUMBER}\\s*([a-z%]*)$`).exec(normalise(text)) ?? [];
  return digits !== undefined && Object.hasOwn(units, unit) ? Number(digits) * units[unit]! : undefined;
}

/**
 * Lets a type that reads plain numbers take decimal commas and thousands separators. `48,000` counts as thousands
 * only if it cannot be a decimal. The converse does not hold: 1,000GB is out of range, and must not become 1GB.
 */
function withSeparators(plain: ValueType<number>, certainDecimal?: RegExp): ValueType<number> {
  const pointed = (text: string): string =>
    certainDecimal?.test(text.trim()) ? text.replace(',', '.') : text;
  const explain = (text: string): string | undefined => {
    const { asThousands, asDecimal } = readings(pointed(text));
    return asThousands !== asDecimal && plain.parse(asDecimal) !== undefined
      ? `Its comma could mean ${asThousands} or ${asDecimal}, so write it without one.`
      : undefined;
  };
  return {
    ...plain,
    explain,
    parse: (text) => (explain(text) ? undefined : plain.parse(readings(pointed(text)).asThousands)),
  };
}

export function integer(min: number, max: number, units: Record<string, number> = {}): ValueType<number> {
  return withSeparators({
    parse(text) {
      const value = within(parseWithUnit(text, { '': 1, ...units }), min, max);
      return value !== undefined && Math.abs(value - Math.round(value)) < 1e-6
        ? Math.round(value)
        : undefined;
    },
    format: String,
    expected: `a whole number from ${min} to ${max}`,
    range: `${min} to ${max}`,
  });
}

/** The rates that are written with three decimals. Nobody means thousands by these. */
const NTSC_RATE = /^(14,985|23,976|29,970|47,952|59,940|119,880)(?!\d)/;

/** A decimal number or a fraction, such as `29.97` or `30000/1001`. */
export function decimal(min: number, max: number, units: Record<string, number> = {}): ValueType<number> {
  return withSeparators(
    {
      parse(text) {
        const [, top, bottom] = /^(\d+)\s*\/\s*(\d+)$/.exec(normalise(text)) ?? [];
        return within(
          top ? Number(top) / Number(bottom) : parseWithUnit(text, { '': 1, ...units }),
          min,
          max,
        );
      },
      format: String,
      expected: `a number from ${min} to ${max}`,
      range: `${min} to ${max}`,
    },
    NTSC_RATE,
  );
}

/** A gain of up to `max` either way, such as `-6` or `+4.5 dB`. */
export function decibels(max: number): ValueType<number> {
  const size = decimal(0, max, { db: 1 });
  return {
    parse(text) {
      const [, sign, rest = ''] = /^([-+−]?)\s*(.*)$/s.exec(text.trim()) ?? [];
      const value = size.parse(rest);
      return value && sign && sign !== '+' ? -value : value;
    },
    format: String,
    expected: `decibels from -${max} to ${max}`,
    range: `-${max} to ${max}`,
  };
}

export function choice<const T extends string | number>(...values: T[]): ValueType<T> {
  return {
    parse: (text) => values.find((value) => String(value) === normalise(text)),
    format: String,
    expected: oneOf(values),
    choices: values.map(String),
  };
}

export const toggle: ValueType<boolean> = {
  parse(text) {
    if (['on', 'true', 'yes', '1'].includes(normalise(text))) return true;
    return ['off', 'false', 'no', '0'].includes(normalise(text)) ? false : undefined;
  },
  format: (value) => (value ? 'on' : 'off'),
  expected: 'on or off',
  choices: ['on', 'off'],
};

/** Any text but the empty one, kept as typed unless it is one of `keywords`. */
export function name(expected: string, ...keywords: string[]): ValueType<string> {
  return {
    parse: (text) =>
      keywords.find((word) => word === normalise(text)) ??
      (text.trim() && !text.includes('\0') ? text : undefined),
    format: String,
    expected,
  };
}

const TIME_UNITS: [RegExp, number][] = [
  [/^(ms|msecs?|milliseconds?)$/, 1],
  [/^(s|secs?|seconds?)$/, 1000],
  [/^(m|mins?|minutes?)$/, 60_000],
  [/^(h|hrs?|hours?)$/, 3_600_000],
];

function parseDurationMs(text: string, bareUnitMs: number): number | undefined {
  if (new RegExp(`^${NUMBER}$`).test(text)) return Number(text) * bareUnitMs;
  if (/^\d+(:[0-5]\d){1,2}(\.\d+)?$/.test(text)) {
    return text.split(':').reduce((total, part) => total * 60 + Number(part), 0) * 1000;
  }
  const terms = [...text.matchAll(new RegExp(`${NUMBER}\\s*([a-z]+)\\s*`, 'gy'))];
  if (terms.length === 0 || terms.map(([term]) => term).join('') !== text) return undefined;
  const unitMs = (unit: string): number => TIME_UNITS.find(([names]) => names.test(unit))?.[1] ?? NaN;
  return terms.reduce((total, [, digits, unit]) => total + Number(digits) * unitMs(unit!), 0);
}

export function formatDuration(ms: number): string {
  if (ms < 1000) return ms === 0 ? '0s' : `${ms}ms`;
  const terms = [
    `${Math.floor(ms / 3_600_000)}h`,
    `${Math.floor(ms / 60_000) % 60}m`,
    `${(ms % 60_000) / 1000}s`,
  ];
  return terms.filter((term) => !/^0[hms]$/.test(term)).join('');
}

/** Subtitle files write times like 00:01:30,500. */
const CLOCK_FRACTION = /:\d\d,/;

/** Whole milliseconds. A bare number counts in `bareUnitMs`. */
export function duration(minMs: number, maxMs: number, bareUnitMs = 1000): ValueType<number> {
  const examples = bareUnitMs === 1 ? '50ms' : '90, 90s, 1m30s or 1:30';
  return withSeparators(
    {
      parse(text) {
        const ms = parseDurationMs(normalise(text), bareUnitMs);
        return within(ms && Math.round(ms), minMs, maxMs);
      },
      format: formatDuration,
      fromValue: (ms) => (typeof ms === 'number' ? `${Math.round(ms)}ms` : undefined),
      expected: `a time from ${formatDuration(minMs)} to ${formatDuration(maxMs)}, written like ${examples}`,
      range: `${formatDuration(minMs)} to ${formatDuration(maxMs)}`,
    },
    CLOCK_FRACTION,
  );
}

const BYTE_UNITS = { GB: 1e9, GiB: 2 ** 30, MB: 1e6, MiB: 2 ** 20, kB: 1e3, KiB: 2 ** 10, B: 1 };
const TYPED_BYTE_UNITS = {
  ...Object.fromEntries(Object.entries(BYTE_UNITS).map(([unit, bytes]) => [unit.toLowerCase(), bytes])),
  ...{ '': 1, k: 1e3, m: 1e6, g: 1e9 },
};

export function byteSize(min: number, max: number): ValueType<number> {
  const format = (bytes: number): string => {
    const [unit, factor] = Object.entries(BYTE_UNITS).find(([, each]) => bytes % each === 0)!;
    return `${bytes / factor}${unit}`;
  };
  return withSeparators({
    parse(text) {
      const bytes = parseWithUnit(text, TYPED_BYTE_UNITS);
      return within(bytes && Math.round(bytes), min, max);
    },
    format,
    expected: `a size from ${format(min)} to ${format(max)}, written like 500MB or 1.5GiB`,
    range: `${format(min)} to ${format(max)}`,
  });
}

/** X11 geometry, and what slurp prints. */
const RECTANGLE_FORMS = [
  /^(?<width>\d+) *[x×] *(?<height>\d+)(?: *(?<x>[+-] *\d+) *(?<y>[+-] *\d+))?$/,
  /^(?<x>-?\d+) *, *(?<y>-?\d+)\s+(?<width>\d+) *[x×] *(?<height>\d+)$/,
];

/** Whether `text` is what a shell leaves in the first word of an unquoted `X,Y WxH`. */
export const isBareCorner = (text: string): boolean => /^-?\d+,-?\d+$/.test(text);

export interface GivenRect extends Rect {
  /** It was written as slurp prints it, so it counts logical pixels where the source knows of those. */
  isLogical?: true;
}

const hasSize = (value: unknown): value is Size =>
  typeof value === 'object' && value !== null && 'width' in value && 'height' in value;

/** Offsets are negative left of or above the main monitor, as on Windows. */
export const rectangle: ValueType<GivenRect> = {
  parse(text) {
    const fields = RECTANGLE_FORMS.map((form) => form.exec(normalise(text))?.groups).find(Boolean);
    if (!fields) return undefined;
    const [width = 0, height = 0, x = 0, y = 0] = [fields.width, fields.height, fields.x, fields.y].map(
      (digits = '') => Number(digits.replaceAll(' ', '')) || 0,
    );
    return Math.min(width, height) > 0 && Math.max(width, height, Math.abs(x), Math.abs(y)) <= MAX_SIDE
      ? { x, y, width, height, ...(text.includes(',') && { isLogical: true }) }
      : undefined;
  },
  fromValue: (value) => (hasSize(value) ? rectangle.format({ x: 0, y: 0, ...value }) : undefined),
  format: (rect) => (rect.isLogical ? `${rect.x},${rect.y} ${formatSize(rect)}` : formatRect(rect)),
  expected: `WIDTHxHEIGHT+X+Y, like 1280x720+0+0, or "X,Y WIDTHxHEIGHT", with sides from 1 to ${MAX_SIDE}`,
};

const NAMED_HEIGHTS = new Map(
  Object.entries({ hd: 720, fhd: 1080, qhd: 1440, uhd: 2160, '4k': 2160, '8k': 4320 }),
);

/** The height in `720p`, in ffmpeg's `hd720`, or in a name like `4k`. */
function namedHeight(text: string): number | undefined {
  const [digits] = /^\d+(?= ?p$)|(?<=^hd)\d+$/.exec(normalise(text)) ?? [];
  return within(digits ? Number(digits) : NAMED_HEIGHTS.get(normalise(text)), 1, MAX_SIDE);
}

/** A named height stands for a 16:9 picture of even width, so 480p is 854x480. */
export const size: ValueType<Size> = {
  parse(text) {
    const height = namedHeight(text);
    const sides = height ? formatSize({ width: 2 * Math.round((height * 8) / 9), height }) : text;
    const rect = /[+,-]/.test(sides) ? undefined : rectangle.parse(sides);
    return rect && { width: rect.width, height: rect.height };
  },
  format: formatSize,
  expected: `WIDTHxHEIGHT, like 320x180 or 720p, with sides from 1 to ${MAX_SIDE}`,
};

const factor = decimal(0.01, 1, { '%': 0.01, x: 1 });

/** A limit on one side: `720p`, or ffmpeg's `-1:720` and `1280:-1`. The other side is left free. */
function oneSide(text: string): Size | undefined {
  const [, width, height = namedHeight(text)] = /^(?:(\d+):-[12]|-[12]:(\d+))$/.exec(text.trim()) ?? [];
  return (width ?? height) ? size.parse(`${width ?? MAX_SIDE}x${height ?? MAX_SIDE}`) : undefined;
}

/** A factor, or a size to fit within. */
export const scale: ValueType<number | Size> = {
  parse: (text) => oneSide(text) ?? size.parse(text) ?? factor.parse(text),
  format(value) {
    if (typeof value === 'number') return String(value);
    if (value.width === MAX_SIDE) return `${value.height}p`;
    return value.height === MAX_SIDE ? `${value.width}:-1` : formatSize(value);
  },
  fromValue: (value) => (hasSize(value) ? formatSize(value) : undefined),
  explain: (text) => factor.explain?.(text),
  expected:
    'a factor from 0.01 to 1, like 0.5 or 50%, a size to fit within, like 1280x720, or a height, like 720p',
};

/** Seconds after midnight. */
export const clockTime: ValueType<number> = {
  parse(text) {
    const [, hour, minute, second = '0', half] =
      /^(\d\d?)(?::([0-5]\d)(?::([0-5]\d))?)? *([ap]m)?$/.exec(normalise(text)) ?? [];
    if (hour === undefined || (minute === undefined && !half)) return undefined;
    const typed = half ? within(Number(hour), 1, 12) : within(Number(hour), 0, 23);
    if (typed === undefined) return undefined;
    const hours = half ? (typed % 12) + (half === 'pm' ? 12 : 0) : typed;
    return hours * 3600 + Number(minute ?? 0) * 60 + Number(second);
  },
  format: (seconds) =>
    [seconds / 3600, (seconds / 60) % 60, ...(seconds % 60 ? [seconds % 60] : [])]
      .map((part) => twoDigits(Math.floor(part)))
      .join(':'),
  expected: 'a time of day, like 14:30, 14:30:15 or 2:30pm',
};

/** What an export may take. */
export const sizeLimit = byteSize(1e3, 200e9);

/** A time within a recording. */
export const fileTime = duration(0, 30 * 24 * 3_600_000);

export const rectangles: ValueType<GivenRect[]> = {
  parse(text) {
    // A comma after a bare number is the one in `X,Y WxH`. A new line parts the rectangles that a program prints.
    const items = text.trim().split(/(?<!(?:^|[,\n])\s*-?\d+\s*)\s*[,\n]\s*/);
    const rects = items.map((each) => rectangle.parse(each));
    return rects.every((each) => each !== undefined) ? rects : undefined;
  },
  fromValue: (value) =>
    Array.isArray(value)
      ? value.map((each: unknown) => rectangle.fromValue!(each) ?? String(each)).join(',')
      : undefined,
  format: (rects) => rects.map((rect) => rectangle.format(rect)).join(','),
  expected: `${rectangle.expected}; several are parted by commas`,
};
