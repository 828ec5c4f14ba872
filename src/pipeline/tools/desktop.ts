/* The desktop functions that the CLI and the TUI need besides recording. */
import { setTimeout } from 'node:timers/promises';
import { DEFAULT_SETTINGS, type Settings } from '../../config/settings.js';
import { withScreen, type ConsentWait, type OpenScreen } from '../../devices/screen/access.js';
import { chooseBackend, SCREEN_BACKENDS } from '../../devices/screen/backends.js';
import type { Picked, Desktop } from '../../devices/screen/screen.js';
import { KrutError } from '../../messages/errors.js';

export { checkArea } from '../../devices/screen/area.js';
export { isTestPattern } from '../../devices/screen/backends.js';
export { areaInPixels } from '../../devices/screen/logical-pixels.js';
export { freeBytes } from '../../devices/system/files/disk.js';
export { openFile } from '../../devices/system/files/open-file.js';
export { showInFolder } from '../../devices/system/files/show-in-folder.js';
export { terminalPixels } from '../../devices/system/terminal/terminal-size.js';
export type { Desktop } from '../../devices/screen/screen.js';

/** Lets the screen under the picker's outline be redrawn before anything is captured. */
const REDRAW_MS = 100;

/** Whether the user chooses what is captured in a dialog of the desktop. */
export const needsConsent = (source: Settings['source']): boolean =>
  SCREEN_BACKENDS[chooseBackend(source)].needsConsent === true;

/** The ways in which the user can choose what the source records. */
export function waysToChoose(source: Settings['source']): {
  canDrag: boolean;
  canClickWindow: boolean;
  listWindows?: () => string[];
} {
  const {
    pick,
    needsConsent = false,
    picksWindows = false,
    listWindows,
  } = SCREEN_BACKENDS[chooseBackend(source)];
  return { canDrag: pick !== undefined || needsConsent, canClickWindow: picksWindows, listWindows };
}

/** It never opens a dialog. */
export async function desktopOf(source: Settings['source']): Promise<Desktop> {
  if (needsConsent(source))
    throw new KrutError("On Wayland the monitor is chosen in the desktop's dialog. Use --share monitor.");
  return withScreen({ ...DEFAULT_SETTINGS, source }, {}, ({ desktop }) => desktop);
}

interface PickOptions extends Required<ConsentWait> {
  /** Gives the caller's own access to the screen. Without it a share is made, and ended again. */
  openScreen?: () => Promise<OpenScreen>;
}

/** Resolves with the settings that the user's drag or click means, or with undefined if they cancel. */
export async function pickArea(
  settings: Settings,
  { openScreen, signal, onWait }: PickOptions,
): Promise<Picked | undefined> {
  const name = chooseBackend(settings.source, settings.share);
  const { pick, picksWindows, needsConsent } = SCREEN_BACKENDS[name];
  const onReady = (): void =>
    onWait(
      `Drag a rectangle on the screen, or click ${picksWindows ? 'a window' : 'for the whole monitor'}. Esc cancels.`,
    );
  if (needsConsent) {
    const pickOnShare = ({ access }: OpenScreen): Promise<Picked | undefined> =>
      access.pick!(signal, onReady);
    return openScreen
      ? pickOnShare(await openScreen())
      : withScreen(settings, { signal, onWait }, pickOnShare);
  }
  if (!pick)
    throw new KrutError(
      `Nothing can be picked on the screen with the ${name} source. Type the area instead.`,
    );
  const picked = await pick(signal, onReady);
  await setTimeout(REDRAW_MS);
  return picked;
}
