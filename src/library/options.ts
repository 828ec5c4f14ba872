import { OPTION_KEYS, optionOf, type LiveKey, type OptionKey } from '../config/options.js';
import { parseOption, type Settings } from '../config/settings.js';
import { usageError } from '../messages/errors.js';
import { quoted } from '../messages/text.js';

/** Options that apply only to the TUI or to timed recording, and so are not in the library. */
type ExcludedKey =
  'delay' | 'startAt' | 'stopAt' | 'minimise' | 'preview' | 'exportFormat' | `hotkey${string}`;

/** Each option as its value, with times in milliseconds and sizes in bytes, or as text like that of its flag. */
export type Options = { [Key in Exclude<OptionKey, ExcludedKey>]?: Settings[Key] | (string & {}) };

export type LiveOptions = Pick<Options, LiveKey>;

/** Validates values by formatting and parsing them, so that they have the same limits as flags. */
export function readOptions(options: object, { liveOnly = false } = {}): Partial<Settings> {
  const parsed = Object.entries(options).map(([name, value]: [string, unknown]) => {
    const key = OPTION_KEYS.find(
      (each) => each === name && !/^(delay|startAt|stopAt|minimise|preview|exportFormat|hotkey)/.test(each),
    );
    if (!key)
      throw usageError(
        `There is no option ${quoted(name)}. Options are named like the flags, in camel case.`,
      );
    const { type, live } = optionOf(key);
    if (liveOnly && !live)
      throw usageError(`${key} cannot change during a recording. Give it to a new Recorder.`);
    if (value === undefined || value === null) return {};
    let text;
    try {
      text =
        typeof value === 'string'
          ? value
          : type.format(
              typeof value === 'number' && /^a time/.test(type.expected) ? Math.round(value) : value,
            );
    } catch {
      text = JSON.stringify(value);
    }
    return parseOption(key, text, key);
  });
  return Object.assign({}, ...parsed) as Partial<Settings>;
}
