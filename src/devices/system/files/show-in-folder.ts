import { spawn, type SpawnOptions } from 'node:child_process';
import { dirname } from 'node:path';
import { KrutError } from '../../../messages/errors.js';
import { fileUri } from '../../clipboard/file-lists.js';
import { Typed } from '../dbus/bus-values.js';
import { Bus } from '../dbus/bus.js';
import { existingPath } from './existing-path.js';

const SERVICE = 'org.freedesktop.FileManager1';
const SHOW_ITEMS = {
  name: SERVICE,
  path: '/org/freedesktop/FileManager1',
  interface: SERVICE,
  member: 'ShowItems',
};
/** The bus may have to start the file manager. If this is too short, a slow one opens twice. */
const BUS_TIMEOUT_MS = 10_000;
/** xdg-open may last as long as the window that it opens, so one that has not failed by now has worked. */
const FAILS_WITHIN_MS = 2000;

async function selectOnBus(path: string): Promise<boolean> {
  let bus;
  try {
    bus = new Bus([]);
    await bus.call(SHOW_ITEMS, [new Typed('as', [fileUri(path)]), ''], AbortSignal.timeout(BUS_TIMEOUT_MS));
    return true;
  } catch {
    return false;
  } finally {
    bus?.close();
  }
}

/** Resolves with false if the program soon ends in failure. */
function launch(program: string, args: string[], remedy: string, options?: SpawnOptions): Promise<boolean> {
  let timer: NodeJS.Timeout;
  return new Promise<boolean>((resolve, reject) => {
    timer = setTimeout(resolve, FAILS_WITHIN_MS, true);
    spawn(program, args, { detached: true, stdio: 'ignore', ...options })
      .on('error', () =>
        reject(new KrutError(`${program} is missing, so the folder cannot be opened from here. ${remedy}`)),
      )
      .on('exit', (code) => resolve(code === 0))
      .unref();
  }).finally(() => clearTimeout(timer));
}

/** Opens the file manager with this file selected, or failing that at its folder. */
export async function showInFolder(path: string): Promise<void> {
  const file = existingPath(path);
  if (process.platform === 'win32') {
    // Explorer wants quotes around the path alone, and no name can hold one. It exits with 1 even when it worked.
    await launch('explorer.exe', [`/select,"${file}"`], 'Check PATH.', { windowsVerbatimArguments: true });
  } else if (process.platform === 'darwin') {
    if (!(await launch('open', ['-R', file], 'Check PATH.')))
      throw new KrutError('The Finder did not show the file. Run this in a terminal on the desktop.');
  } else if (!process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) {
    throw new KrutError(
      'No folder can be shown, since neither DISPLAY nor WAYLAND_DISPLAY is set. Run this in a terminal on the desktop.',
    );
  } else if (
    !(await selectOnBus(file)) &&
    !(await launch('xdg-open', [dirname(file)], 'Install xdg-utils.'))
  ) {
    throw new KrutError('No program opened the folder. Install a file manager, such as Thunar.');
  }
}
