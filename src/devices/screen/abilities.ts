import type { LiveKey } from '../../config/options.js';
import type { LiveSettings } from '../../config/settings.js';
import { sameRect, type Rect } from '../../screen-data/geometry.js';
import type { ScreenBackend } from './backend.js';
import { canReadMouseDevice, MOUSE_DEVICE_REMEDY } from './mouse-device.js';

/** Which pointer and keyboard data an open screen source provides. */
export interface SourceAbilities {
  name: string;
  hasPointer: boolean;
  hasClicks: boolean;
  needsMouseDevice: boolean;
  hasKeys: boolean;
  /** It can mark the area on the desktop. */
  hasFrame: boolean;
}

export const abilitiesOf = (
  name: string,
  { openPointer, hasKeys, hasFrame, needsMouseDevice = false }: ScreenBackend,
  hasPointer: boolean,
): SourceAbilities => ({
  name,
  hasPointer,
  hasClicks: openPointer !== undefined || (needsMouseDevice && hasPointer && canReadMouseDevice()),
  needsMouseDevice,
  hasKeys: hasKeys ?? false,
  hasFrame: hasFrame ?? false,
});

export const noPointer = (source: string): string =>
  `The ${source} source does not tell where the pointer is`;

/** For each of these settings that the source cannot carry out, a sentence that says why. */
export function unsupported(
  { followMouse, cursor = 'none', showClicks, showKeys = 'none' }: Partial<LiveSettings>,
  { name, hasPointer, hasClicks, needsMouseDevice, hasKeys }: SourceAbilities,
): Partial<Record<LiveKey, string>> {
  const isDrawn = cursor !== 'none' && cursor !== 'native';
  return {
    ...(followMouse && !hasPointer && { followMouse: `${noPointer(name)}, so the area cannot follow it.` }),
    ...(isDrawn && !hasPointer && { cursor: `${noPointer(name)}, so it cannot be drawn ${cursor}.` }),
    ...(showClicks &&
      !hasClicks && {
        showClicks: `The ${name} source does not tell of clicks, so they are not marked.${needsMouseDevice && hasPointer ? ` ${MOUSE_DEVICE_REMEDY}` : ''}`,
      }),
    ...(showKeys !== 'none' &&
      !hasKeys && {
        showKeys: `The ${name} source does not tell of keys, so they are not shown. That needs an X11 desktop.`,
      }),
  };
}

/** Why this area has no room to follow the mouse, if it has none. */
export function whyFixed(area: Rect, bounds: Rect, isWindow: boolean): string | undefined {
  if (isWindow) return 'The area follows its window.';
  return sameRect(area, bounds) ? 'The area is the whole desktop, so it has nowhere to move.' : undefined;
}
