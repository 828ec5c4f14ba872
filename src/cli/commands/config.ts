import {
  DEFAULT_CODEC,
  describeDefault,
  findOption,
  optionName,
  optionOf,
  type OptionKey,
} from '../../config/options.js';
import { DEFAULT_SETTINGS, formatOption, parseOption, type Settings } from '../../config/settings.js';
import { SettingsStore, STORED_KEYS } from '../../config/store/store.js';
import { usageError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { printJson, printLine, printPath, tell, warn } from '../terminal.js';

/** The defaults as a script meets them. */
const DEFAULTS: Settings = { ...DEFAULT_SETTINGS, codec: DEFAULT_CODEC };

function storedKey(name: string): OptionKey {
  const key = findOption(name);
  if (!key) throw usageError(`There is no setting ${quoted(name)}. See "krut-tui config list".`);
  if (optionOf(key).transient)
    throw usageError(
      `${optionName(key)} concerns one run and is not stored. Give it as --${optionName(key)}.`,
    );
  return key;
}

function readStored(): Partial<Settings> {
  const { settings, warnings } = new SettingsStore().read();
  warnings.forEach(warn);
  return settings;
}

export function list(json: boolean): void {
  const stored = readStored();
  const value = (key: OptionKey): string | undefined => formatOption(key, { ...DEFAULTS, ...stored });
  if (json)
    return printJson(Object.fromEntries(STORED_KEYS.map((key) => [optionName(key), value(key) ?? null])));
  for (const key of STORED_KEYS) {
    printLine(
      `${optionName(key).padEnd(19)}${value(key) ?? `(${describeDefault(key)})`}${key in stored ? '  (stored)' : ''}`,
    );
  }
}

/** An option without a value prints an empty line. */
export const get = (name: string): void =>
  printLine(formatOption(storedKey(name), { ...DEFAULTS, ...readStored() }) ?? '');

export function set(name: string, text: string): Promise<void> {
  const key = storedKey(name);
  return new SettingsStore().save(parseOption(key, text, optionName(key)));
}

export async function reset(name: string | undefined): Promise<void> {
  if (name !== undefined) return new SettingsStore().save({ [storedKey(name)]: undefined });
  const backup = await new SettingsStore().setAside();
  tell(
    backup
      ? `All settings are back at their defaults. The old file is now ${backup}`
      : 'No settings are stored.',
  );
}

export const path = (): void => printPath(new SettingsStore().path);
