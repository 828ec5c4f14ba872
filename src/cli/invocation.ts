import { DEFAULT_SETTINGS, mergeSettings, type Settings } from '../config/settings.js';
import { SettingsStore } from '../config/store/store.js';
import { KrutError } from '../messages/errors.js';
import { pickArea } from '../pipeline/tools/desktop.js';
import { tell } from './terminal.js';

/** The parsed command line of a command that captures the screen. */
export interface Invocation {
  flags: Partial<Settings>;
  useConfig: boolean;
  select: boolean;
  json: boolean;
}

export async function withSelection(
  settings: Settings,
  select: boolean,
  signal: AbortSignal,
): Promise<Settings> {
  if (!select) return settings;
  const picked = await pickArea(settings.source, signal, () =>
    tell('Drag a rectangle on the screen, or click a window. Esc cancels.'),
  );
  if (!picked) throw new KrutError('The selection was cancelled, so nothing was saved.');
  return mergeSettings(settings, picked);
}

/** Flags over stored settings over defaults, and then the user's selection. */
export function settingsFor(
  { flags, useConfig, select }: Invocation,
  signal: AbortSignal,
  warn: (text: string) => void,
): Promise<Settings> {
  const file = useConfig ? new SettingsStore().read() : undefined;
  file?.warnings.forEach(warn);
  return withSelection(
    mergeSettings(mergeSettings(DEFAULT_SETTINGS, file?.settings ?? {}), flags),
    select,
    signal,
  );
}
