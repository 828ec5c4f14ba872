import { existingPath } from '../../devices/system/files/existing-path.js';
import { gioTrash } from '../../devices/trash/gio.js';
import { macOsTrash } from '../../devices/trash/macos.js';
import type { Trash } from '../../devices/trash/trash.js';
import { recycleBin } from '../../devices/trash/windows.js';
import { KrutError } from '../../messages/errors.js';
import { plural, quoted } from '../../messages/text.js';

const TRASHES: Partial<Record<NodeJS.Platform, Trash>> = { darwin: macOsTrash, win32: recycleBin };

/**
 * Resolves with true once all the files are in the desktop's trash, and with false, having moved none, if there is no
 * trash for one of them. It throws if a file is missing, or if the trash refuses one after it has taken others.
 */
export async function moveToTrash(paths: readonly string[]): Promise<boolean> {
  const trash = TRASHES[process.platform] ?? gioTrash;
  const files = [...new Set(paths.map(existingPath))];
  for (const file of files) if (!(await trash.accepts(file))) return false;
  for (const [moved, file] of files.entries()) {
    if (await trash.take(file)) continue;
    if (moved === 0) return false;
    throw new KrutError(
      `The trash took ${plural(moved, 'file')}, but not ${quoted(file)}. Check that it is not in use, and that you may delete it.`,
    );
  }
  return true;
}
