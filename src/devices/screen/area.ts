import type { Settings } from '../../config/settings.js';
import type { GivenRect } from '../../config/values.js';
import { usageError } from '../../messages/errors.js';
import { oneOf, printable, quoted } from '../../messages/text.js';
import { formatRect, formatSize, intersect, sameRect, type Rect } from '../../screen-data/geometry.js';
import type { ScreenBackend } from './backend.js';
import { placeArea } from './logical-pixels.js';
import type { Desktop, Monitor, WindowInfo } from './screen.js';

/** By name in any letter case, or by number from 1, counted from the left. */
function findMonitor(wanted: string, { monitors }: Desktop): Monitor {
  const named = monitors.find(({ name }) => name.toLowerCase() === wanted.trim().toLowerCase());
  const monitor = named ?? (/^\s*\d+\s*$/.test(wanted) ? monitors[Number(wanted) - 1] : undefined);
  if (monitor) return monitor;
  const known = monitors.map(({ name }, i) => `${i + 1} (${printable(name)})`);
  throw usageError(`There is no monitor ${quoted(wanted)}. Use ${oneOf(known)}.`);
}

/** Why one of these masks hides nothing, if so. The sources that know logical pixels check those themselves. */
export function whyOffDesktop(masks: readonly GivenRect[] = [], bounds: Rect): string | undefined {
  const outside = masks.find((mask) => !mask.isLogical && !intersect(mask, bounds));
  return (
    outside &&
    `The mask ${formatRect(outside)} is outside the desktop, which is ${formatSize(bounds)}. Measure it on a snapshot.`
  );
}

/** The rectangle of the desktop that the settings name, and the window that it is to follow. */
export function resolveArea(
  settings: Pick<Settings, 'area' | 'monitor' | 'window' | 'mask'>,
  { findWindow, needsConsent }: ScreenBackend,
  desktop: Desktop,
): { area: Rect; window?: WindowInfo } {
  const { bounds } = desktop;
  if (settings.window !== undefined) {
    // The window is what is shared.
    if (needsConsent) return { area: bounds };
    if (!findWindow)
      throw usageError('This source has no windows to choose from. Use --area instead of --window.');
    const window = findWindow(settings.window);
    if (window?.identifier !== undefined && settings.mask)
      throw usageError(
        'Wayland does not tell where a window is, so a mask cannot be placed on it. Add --no-mask, or use --area.',
      );
    return window ? { area: window.rect, window } : { area: bounds };
  }
  const { monitor = 'all' } = settings;
  const area = settings.area ?? (monitor === 'all' ? bounds : findMonitor(monitor, desktop));
  return { area: checkArea(area, desktop) };
}

/** Returns the area in desktop pixels. */
export function checkArea(given: GivenRect, desktop: Desktop): Rect {
  const [area, { bounds }] = [placeArea(given, desktop), desktop];
  const inside = intersect(area, bounds);
  if (inside && sameRect(inside, area)) return area;
  const remedy = inside ? `The part inside it is ${formatRect(inside)}.` : 'Choose one inside it.';
  throw usageError(
    `The area ${formatRect(area)} reaches outside the desktop, which is ${formatSize(bounds)}. ${remedy}`,
  );
}
