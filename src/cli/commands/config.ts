import {
  describeDefault,
  findOption,
  optionName,
  optionOf,
  STORED_KEYS,
  suggestOption,
  type OptionKey,
} from '../../config/options.js';
import {
  DEFAULT_SETTINGS,
  formatOption,
  parseOption,
  withMasksAdded,
  type Settings,
} from '../../config/settings.js';
import { SettingsStore } from '../../config/store/store.js';
import { TuiState } from '../../config/store/tui-state.js';
import { usageError } from '../../messages/errors.js';
import { plural, quoted } from '../../messages/text.js';
import { printJson, printLine, printPath, tell } from '../terminal.js';

function storedKey(name: string): OptionKey {
  const key = findOption(name);
  if (!key)
    throw usageError(
      `There is no setting ${quoted(name)}. The nearest is "${optionName(suggestOption(name, STORED_KEYS))}". See "krut-tui config list".`,
    );
  if (optionOf(key).transient)
    throw usageError(
      `${optionName(key)} concerns one run and is not stored. Give it as --${optionName(key)}.`,
    );
  return key;
}

export async function list(json: boolean): Promise<void> {
  const stored = await new SettingsStore().read();
  const value = (key: OptionKey): string | undefined => formatOption(key, { ...DEFAULT_SETTINGS, ...stored });
  if (json)
    return printJson(Object.fromEntries(STORED_KEYS.map((key) => [optionName(key), value(key) ?? null])));
  for (const key of STORED_KEYS) {
    printLine(
      `${optionName(key).padEnd(19)}${value(key) ?? `(${describeDefault(key)})`}${key in stored ? '  (stored)' : ''}`,
    );
  }
}

/** An option without a value prints an empty line. */
export const get = async (name: string): Promise<void> =>
  printLine(
    formatOption(storedKey(name), { ...DEFAULT_SETTINGS, ...(await new SettingsStore().read()) }) ?? '',
  );

async function save(changes: Partial<Settings>): Promise<void> {
  await new SettingsStore().save(changes);
  await new TuiState().forget(changes);
}

export async function set(name: string, text: string): Promise<void> {
  const key = storedKey(name);
  const given = parseOption(key, text, optionName(key));
  const changes = withMasksAdded(await new SettingsStore().read(), given);
  await save(changes);
  if (changes.mask && changes.mask.length > given.mask!.length)
    tell(
      `Masks add up, so there are now ${plural(changes.mask.length, 'mask')}. "krut-tui config reset mask" drops them.`,
    );
}

export async function reset(name: string | undefined): Promise<void> {
  if (name !== undefined) return save({ [storedKey(name)]: undefined });
  const backup = await new SettingsStore().setAside();
  await new TuiState().forget();
  tell(
    backup
      ? `All settings are back at their defaults. The old file is now ${backup}`
      : 'No settings are stored.',
  );
}

export const path = (): void => printPath(new SettingsStore().path);
