import { usageError } from '../config/errors.js';
import { formatRect, formatSize, intersect, sameRect, type Rect } from '../config/geometry.js';
import type { Settings } from '../config/settings.js';
import { oneOf, printable, quoted } from '../config/text.js';
import type { Desktop, Monitor } from '../devices/screen.js';

/** By name in any letter case, or by number from 1, counted from the left. */
function findMonitor(wanted: string, { monitors }: Desktop): Monitor {
  const named = monitors.find(({ name }) => name.toLowerCase() === wanted.trim().toLowerCase());
  const monitor = named ?? (/^\s*\d+\s*$/.test(wanted) ? monitors[Number(wanted) - 1] : undefined);
  if (monitor) return monitor;
  const known = monitors.map(({ name }, i) => `${i + 1} (${printable(name)})`);
  throw usageError(`There is no monitor ${quoted(wanted)}. Use ${oneOf(known)}.`);
}

/** The rectangle of the desktop that the settings name. */
export function resolveArea({ area, monitor }: Pick<Settings, 'area' | 'monitor'>, desktop: Desktop): Rect {
  const { x, y, width, height } =
    area ?? (monitor === undefined ? desktop.bounds : findMonitor(monitor, desktop));
  const rect = { x, y, width, height };
  const inside = intersect(rect, desktop.bounds);
  if (inside && sameRect(inside, rect)) return rect;
  const remedy = inside ? `The part inside it is ${formatRect(inside)}.` : 'Choose one inside it.';
  throw usageError(
    `The area ${formatRect(rect)} reaches outside the desktop, which is ${formatSize(desktop.bounds)}. ${remedy}`,
  );
}
