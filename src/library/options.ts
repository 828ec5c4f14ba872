import { inspect } from 'node:util';
import { OPTION_KEYS, optionOf, suggestOption, type LiveKey, type OptionKey } from '../config/options.js';
import { parseOption, type Settings } from '../config/settings.js';
import { usageError } from '../messages/errors.js';
import { quoted } from '../messages/text.js';

/** A program has its own timers, and no terminal of ours. */
const COMMAND_LINE_KEYS = ['delay', 'startAt', 'stopAt', 'minimise'] as const;

type ExcludedKey = (typeof COMMAND_LINE_KEYS)[number] | 'preview' | 'exportFormat' | `hotkey${string}`;

/** Each option as its value, with times in milliseconds and sizes in bytes, or as text like that of its flag. */
export type Options = { [Key in Exclude<OptionKey, ExcludedKey>]?: Settings[Key] | (string & {}) };

export type LiveOptions = Pick<Options, LiveKey>;

export const RECORDER_KEYS = OPTION_KEYS.filter(
  (key) => optionOf(key).group !== 'Interface' && !COMMAND_LINE_KEYS.some((each) => each === key),
);

/** A value becomes the text of its flag, so that it has the same limits. One of the wrong type is shown as it came. */
function textOf(key: OptionKey, value: NonNullable<unknown>): string {
  const { type } = optionOf(key);
  if (typeof value === 'string') return value;
  return type.fromValue?.(value) ?? (typeof value === 'object' ? JSON.stringify(value) : inspect(value));
}

/** `keys` are the options that the caller takes. */
export function readOptions(options: object, keys: readonly OptionKey[]): Partial<Settings> {
  const parsed = Object.entries(options).map(([name, value]: [string, unknown]) => {
    const key = keys.find((each) => each === name);
    if (!key)
      throw usageError(
        `There is no option ${quoted(name)} here. The nearest is ${suggestOption(name, keys)}. Options are named like the flags, in camel case.`,
      );
    return value === undefined || value === null ? {} : parseOption(key, textOf(key, value), key);
  });
  return Object.assign({}, ...parsed) as Partial<Settings>;
}
