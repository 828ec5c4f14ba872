import { execFile } from 'node:child_process';
import type { Trash } from './trash.js';

/** Asking the Finder would need the user's permission, and deletes at once where there is no trash. */
const SCRIPT = `ObjC.import('Foundation');
function run([path]) {
  return $.NSFileManager.defaultManager.trashItemAtURLResultingItemURLError($.NSURL.fileURLWithPath(path), $(), $());
}`;

export const macOsTrash: Trash = {
  // macOS makes a volume's trash on first use, so only trying tells.
  accepts: () => Promise.resolve(true),
  take: (path) =>
    new Promise((resolve) =>
      execFile('osascript', ['-l', 'JavaScript', '-e', SCRIPT, path], (error, output) =>
        resolve(!error && output.trim() === 'true'),
      ),
    ),
};
