import { mergeSettings, resolveSettings, type Settings } from '../config/settings.js';
import { SettingsStore } from '../config/store/store.js';
import type { OpenScreen } from '../devices/screen/access.js';
import type { Picked } from '../devices/screen/screen.js';
import { KrutError, usageError } from '../messages/errors.js';
import type { RecorderCore } from '../pipeline/session/recorder-core.js';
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

async function select(
  settings: Settings,
  signal: AbortSignal,
  openScreen?: () => Promise<OpenScreen>,
): Promise<Picked> {
  if (!settings.video) throw usageError('--select needs video, so leave out one of it and --no-video.');
  const picked = await pickArea(settings, { signal, openScreen, onWait: tell });
  if (!picked) throw new KrutError('The selection was cancelled, so nothing was saved.');
  return picked;
}

/** Has the user choose the recorder's area. */
export async function selectFor(recorder: RecorderCore, signal: AbortSignal): Promise<void> {
  // A stored window must not decide what the desktop is asked to share.
  recorder.update({ monitor: 'all' });
  recorder.update(await select(recorder.settings, signal, () => recorder.openScreen(signal)));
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
export async function settingsFor(invocation: Invocation, signal: AbortSignal): Promise<Settings> {
  const settings = resolveSettings(await storedSettings(invocation), invocation.flags);
  // The desktop restores what was shared for the selection.
  return invocation.select
    ? mergeSettings(settings, {
        ...(await select({ ...settings, window: undefined }, signal)),
        share: 'last',
      })
    : settings;
}
