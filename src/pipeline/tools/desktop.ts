/* The desktop functions that the CLI and the TUI need besides recording. */
import { setTimeout } from 'node:timers/promises';
import { DEFAULT_SETTINGS, type Settings } from '../../config/settings.js';
import { withScreen } from '../../devices/screen/access.js';
import { chooseBackend, SCREEN_BACKENDS } from '../../devices/screen/backends.js';
import type { Picked, Desktop, Hotkeys } from '../../devices/screen/screen.js';
import { KrutError } from '../../messages/errors.js';

export { checkArea } from '../../devices/screen/area.js';
export { isTestPattern } from '../../devices/screen/backends.js';
export { areaInPixels } from '../../devices/screen/logical-pixels.js';
export { freeBytes } from '../../devices/system/files/disk.js';
export { openFile } from '../../devices/system/files/open-file.js';
export { terminalPixels } from '../../devices/system/terminal/terminal-size.js';
export type { Desktop, Hotkeys } from '../../devices/screen/screen.js';

/** Lets the screen under the picker's outline be redrawn before anything is captured. */
const REDRAW_MS = 100;

/** Whether the user chooses what is captured in a dialog of the desktop. */
export const needsConsent = (source: Settings['source']): boolean =>
  SCREEN_BACKENDS[chooseBackend(source)].needsConsent === true;

/** Whether the user can drag a rectangle, or click a window, on the screen itself. */
export const canPick = (source: Settings['source']): boolean =>
  SCREEN_BACKENDS[chooseBackend(source)].pick !== undefined;

/** It never opens a dialog. */
export async function desktopOf(source: Settings['source']): Promise<Desktop> {
  if (needsConsent(source))
    throw new KrutError("On Wayland the monitor is chosen in the desktop's dialog. Use --share monitor.");
  return withScreen({ ...DEFAULT_SETTINGS, source }, {}, ({ desktop }) => desktop);
}

/** Resolves with the settings that the user's drag or click means, or with undefined if they cancel. */
export async function pickArea(
  source: Settings['source'],
  signal: AbortSignal,
  onReady: () => void,
): Promise<Picked | undefined> {
  const name = chooseBackend(source);
  const { pick, needsConsent } = SCREEN_BACKENDS[name];
  if (needsConsent)
    throw new KrutError(
      "Wayland lets no program pick on the screen. Use --area, or --share window to choose in the desktop's dialog.",
    );
  if (!pick)
    throw new KrutError(
      `Nothing can be picked on the screen with the ${name} source. Type the area instead.`,
    );
  const picked = await pick(signal, onReady);
  await setTimeout(REDRAW_MS);
  return picked;
}

/** Undefined if the source has no global hotkeys. */
export const grabHotkeys = (
  source: Settings['source'],
  hotkeys: readonly string[],
  onPress: (hotkey: string) => void,
): Hotkeys | undefined => SCREEN_BACKENDS[chooseBackend(source)].grabHotkeys?.(hotkeys, onPress);
