import { mergeSettings, resolveSettings, type Settings } from '../config/settings.js';
import { SettingsStore } from '../config/store/store.js';
import { KrutError, usageError } from '../messages/errors.js';
import { pickArea } from '../pipeline/tools/desktop.js';
import { tell } from './terminal.js';

/** The parsed command line of a command that captures the screen. */
export interface Invocation {
  flags: Partial<Settings>;
  useConfig: boolean;
  dropsStoredMasks: boolean;
  select: boolean;
  json: boolean;
}

export async function withSelection(
  settings: Settings,
  select: boolean,
  signal: AbortSignal,
): Promise<Settings> {
  if (!select) return settings;
  if (!settings.video) throw usageError('--select needs video, so leave out one of it and --no-video.');
  const picked = await pickArea(settings.source, signal, () =>
    tell('Drag a rectangle on the screen, or click a window. Esc cancels.'),
  );
  if (!picked) throw new KrutError('The selection was cancelled, so nothing was saved.');
  return mergeSettings(settings, picked);
}

/** It throws if the settings file is broken: to record without its masks could show what they were to hide. */
export async function storedSettings({
  useConfig,
  dropsStoredMasks,
}: Invocation): Promise<Partial<Settings>> {
  const stored = useConfig ? await new SettingsStore().read() : {};
  return dropsStoredMasks ? { ...stored, mask: undefined } : stored;
}

/** Flags over stored settings over defaults, and then the user's selection. */
export const settingsFor = async (invocation: Invocation, signal: AbortSignal): Promise<Settings> =>
  withSelection(
    resolveSettings(await storedSettings(invocation), invocation.flags),
    invocation.select,
    signal,
  );
