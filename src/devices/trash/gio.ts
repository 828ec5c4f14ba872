/*
 * The freedesktop.org trash, through GLib's tool. It takes names literally, and keeps a file on its own file system:
 * a recording on a USB disk is not copied into the home folder.
 */
import { execFile } from 'node:child_process';
import type { Trash } from './trash.js';

/** Resolves with its output, or with undefined if it is missing or fails. */
function gio(...args: string[]): Promise<string | undefined> {
  // Local files need no GVfs, which would be started over D-Bus.
  const env = { ...process.env, GIO_USE_VFS: 'local' };
  return new Promise((resolve) =>
    execFile('gio', args, { env }, (error, output) => resolve(error ? undefined : output)),
  );
}

export const gioTrash: Trash = {
  async accepts(path) {
    const output = await gio('info', '--nofollow-symlinks', '--attributes=access::can-trash', path);
    return output?.endsWith('access::can-trash: TRUE\n') === true;
  },
  take: async (path) => (await gio('trash', path)) !== undefined,
};
