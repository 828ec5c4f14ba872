import { KrutError } from '../../messages/errors.js';
import { isMacOrWindows } from '../system/platform.js';
import type { CopyFiles } from './clipboard.js';
import { copyOnMacOs } from './macos.js';
import { openWaylandClipboard } from './wayland.js';
import { copyOnWindows } from './windows.js';
import { openX11Clipboard } from './x11.js';

/** Throws if there is no clipboard. What it returns keeps to this desktop, even if the environment changes later. */
export function openSystemClipboard(): CopyFiles {
  const { DISPLAY, WAYLAND_DISPLAY, SSH_CONNECTION } = process.env;
  // A clipboard holds only a file's name, which means nothing on the machine that a display is forwarded to.
  const hasLocalDisplay = !isMacOrWindows() && Boolean(WAYLAND_DISPLAY || /^(unix)?:/.test(DISPLAY ?? ''));
  if (SSH_CONNECTION && !hasLocalDisplay)
    throw new KrutError('A file cannot be put on your clipboard over ssh. Fetch it with scp instead.');
  if (process.platform === 'win32') return copyOnWindows;
  if (process.platform === 'darwin') return copyOnMacOs;
  if (WAYLAND_DISPLAY) return openWaylandClipboard();
  if (DISPLAY) return openX11Clipboard();
  throw new KrutError(
    'There is no clipboard, since neither DISPLAY nor WAYLAND_DISPLAY is set. Run this in a terminal on the desktop.',
  );
}
