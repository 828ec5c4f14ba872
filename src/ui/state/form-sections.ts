/* Which options a form lists, and in what order. */
import { GROUPS, OPTION_KEYS, optionName, optionOf, type OptionKey } from '../../config/options.js';
import { formatOption, TUI_DEFAULTS, type Settings } from '../../config/settings.js';

export interface Section {
  heading?: string;
  keys: readonly OptionKey[];
}

/** What most people look for. Each is listed here and not again in its group. */
const COMMON: readonly OptionKey[] = [
  'audio',
  'monitor',
  'outputDir',
  'format',
  'fps',
  'quality',
  'scale',
  'cursor',
  'showClicks',
  'showKeys',
  'camera',
  'denoise',
];

/** Marks a value that is not the default, and finds those in a search. */
export const CHANGED_MARK = '*';

const keysOf = (group: string): OptionKey[] => OPTION_KEYS.filter((key) => optionOf(key).group === group);

export const SETTINGS_SECTIONS: readonly Section[] = [
  { heading: 'Common', keys: COMMON },
  ...GROUPS.map((heading) => ({ heading, keys: keysOf(heading).filter((key) => !COMMON.includes(key)) })),
];

export const TIMER_SECTIONS: readonly Section[] = [{ keys: keysOf('Time') }];

export const isChanged = (key: OptionKey, settings: Settings): boolean =>
  formatOption(key, settings) !== formatOption(key, TUI_DEFAULTS);

/** The keys whose name, group, help or choices hold every word of the query. The closest names come first. */
export function searchOptions(keys: readonly OptionKey[], query: string, settings: Settings): OptionKey[] {
  const words = query.toLowerCase().match(/\*|[^\s*-]+/g) ?? [];
  const matches = (key: OptionKey): boolean => {
    const { group, help, type } = optionOf(key);
    const mark = isChanged(key, settings) ? CHANGED_MARK : '';
    const text = [mark, optionName(key), group, help, ...(type.choices ?? [])].join(' ').toLowerCase();
    return words.every((word) => text.includes(word));
  };
  const distance = (key: OptionKey): number => {
    const [name, typed] = [optionName(key), words.join('-')];
    return [name === typed, name.startsWith(typed), name.includes(typed), true].indexOf(true);
  };
  return keys.filter(matches).sort((a, b) => distance(a) - distance(b));
}
