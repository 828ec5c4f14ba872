import { usageError } from '../messages/errors.js';
import { oneOf, quoted } from '../messages/text.js';
import { OPTION_KEYS, optionName, optionOf, type LiveKey, type OptionKey, type OPTIONS } from './options.js';
import { rectangle, type ValueType } from './values.js';

/** A value for every option. Times are in milliseconds and sizes in bytes. */
export type Settings = { [Key in OptionKey]: (typeof OPTIONS)[Key]['default'] };

export type LiveSettings = Pick<Settings, LiveKey>;

export const DEFAULT_SETTINGS = Object.fromEntries(
  OPTION_KEYS.map((key) => [key, optionOf(key).default]),
) as Settings;

export const hasCamera = ({ camera = 'none' }: Settings): boolean => camera !== 'none';

/** Groups of mutually exclusive options. */
const EXCLUSIVE_GROUPS: OptionKey[][] = [
  ['monitor', 'area', 'window'],
  ['delay', 'startAt'],
];

/** Whether this option is unset and another in its exclusive group is set. */
export const isOverruled = (key: OptionKey, settings: Settings): boolean =>
  settings[key] === undefined &&
  EXCLUSIVE_GROUPS.some((group) => group.includes(key) && group.some((each) => settings[each] !== undefined));

/** `label` is how the error names the value. */
export function parseValue<T>(type: ValueType<T>, text: string, label: string): T {
  const value = type.parse(text);
  if (value !== undefined) return value;
  const sentences = [`${label} cannot be ${quoted(text)}.`, type.explain?.(text), `Use ${type.expected}.`];
  throw usageError(sentences.filter(Boolean).join(' '));
}

export function parseOption(key: OptionKey, text: string, label = `--${optionName(key)}`): Partial<Settings> {
  return { [key]: parseValue(optionOf(key).type, text, label) };
}

/** The text of an option's value, or undefined if it has none. */
export function formatOption(key: OptionKey, settings: Partial<Settings>): string | undefined {
  const value = settings[key];
  return value === undefined ? undefined : optionOf(key).type.format(value);
}

/** `changes`, plus `undefined` for each option that conflicts with one that it sets. */
export function withConflictsUnset(changes: Partial<Settings>): Partial<Settings> {
  const unset = EXCLUSIVE_GROUPS.flatMap((group) => {
    const given = group.filter((key) => changes[key] !== undefined);
    if (given.length > 1)
      throw usageError(`Give only one of ${oneOf(given.map((key) => `--${optionName(key)}`))}.`);
    return given.length === 1 ? group : [];
  });
  // Valid depths depend on the codec, so setting or unsetting the codec resets the depth.
  if ('codec' in changes) unset.push('depth');
  return { ...Object.fromEntries(unset.map((key) => [key, undefined])), ...changes };
}

export const mergeSettings = (base: Settings, changes: Partial<Settings>): Settings => ({
  ...base,
  ...withConflictsUnset(changes),
});

/** The interactive recorder shows a meter, so there the microphone is never on unnoticed. */
export const TUI_DEFAULTS: Settings = { ...DEFAULT_SETTINGS, audio: 'mic' };

export const storedOnly = (changes: Partial<Settings>): Partial<Settings> =>
  Object.fromEntries(Object.entries(changes).filter(([key]) => !optionOf(key as OptionKey).transient));

/** `changes`, with its masks added to those of `base`. */
export function withMasksAdded(base: Partial<Settings>, changes: Partial<Settings>): Partial<Settings> {
  if (!changes.mask) return changes;
  const masks = new Map(
    [...(base.mask ?? []), ...changes.mask].map((mask) => [rectangle.format(mask), mask]),
  );
  return { ...changes, mask: [...masks.values()] };
}

/** Flags over stored settings over defaults. */
export function resolveSettings(
  stored: Partial<Settings>,
  flags: Partial<Settings>,
  defaults = DEFAULT_SETTINGS,
): Settings {
  const settings = mergeSettings(mergeSettings(defaults, stored), withMasksAdded(stored, flags));
  // To ask for sound alone is to ask for sound.
  const isSoundAlone = !settings.video || /\.wav$/i.test(settings.output ?? '');
  return !isSoundAlone || (flags.audio ?? stored.audio) ? settings : { ...settings, audio: 'mic' };
}
