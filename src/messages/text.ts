/** Control characters, line separators and bidirectional formatting characters. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Escapes untrusted text for a terminal. The escapes are also valid inside JSON strings. */
export const printable = (text: string): string => text.replace(UNSAFE, escaped);

export const quoted = (text: string): string => `"${printable(text)}"`;

/** `a, b or c`. */
export function oneOf(items: readonly (string | number)[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} or ${items.at(-1)}` : items.join('');
}

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** Three figures and a decimal unit: `1.25 GB`. */
export function formatBytes(bytes: number): string {
  const units = ['B', 'kB', 'MB', 'GB', 'TB'];
  const rounded = Number(bytes.toPrecision(3));
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(1, rounded)) / 3));
  return `${Number((rounded / 1000 ** power).toPrecision(3))} ${units[power]}`;
}

export const twoDigits = (value: number): string => String(value).padStart(2, '0');

/** `01:05`, or `1:01:05` from an hour on. */
export function formatClock(ms: number): string {
  const seconds = Math.floor(ms / 1000);
  const short = `${twoDigits(Math.floor(seconds / 60) % 60)}:${twoDigits(seconds % 60)}`;
  return seconds >= 3600 ? `${Math.floor(seconds / 3600)}:${short}` : short;
}

/** A rate without needless decimals: `30`, `29.97`. */
export const formatRate = (rate: number): string =>
  String(Number(rate < 0.1 ? rate.toPrecision(3) : rate.toFixed(3)));
