import { spawn } from 'node:child_process';
import { KrutError } from '../../../messages/errors.js';

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer.exe' };

/** Opens a file, given by its absolute path, in the desktop's program for it. `onError` may be called much later. */
export function openFile(path: string, onError: (error: KrutError) => void): void {
  const opener = OPENERS[process.platform] ?? 'xdg-open';
  spawn(opener, [path], { detached: true, stdio: 'ignore' })
    .on('error', () =>
      onError(
        new KrutError(`${opener} is missing, so the file cannot be opened from here. Install xdg-utils.`),
      ),
    )
    .on('exit', (code) => {
      // Explorer exits with 1 even when it worked.
      if (code && process.platform !== 'win32')
        onError(new KrutError('No program opened the file. Install a player, such as mpv.'));
    })
    .unref();
}
