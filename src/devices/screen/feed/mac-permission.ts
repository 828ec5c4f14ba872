import { KrutError } from '../../../messages/errors.js';
import { loadLibrary } from '../../system/native/library.js';

export const MAC_PERMISSION =
  'Allow your terminal under System Settings > Privacy & Security > Screen Recording, and start it again.';

function isAllowed(): boolean {
  try {
    const bind = loadLibrary('/System/Library/Frameworks/CoreGraphics.framework/CoreGraphics');
    // The request also puts the terminal in the list where the user can allow it.
    return (
      bind<() => boolean>('bool CGPreflightScreenCaptureAccess()')() ||
      bind<() => boolean>('bool CGRequestScreenCaptureAccess()')()
    );
  } catch {
    // Before macOS 10.15 there is no such permission.
    return true;
  }
}

/** Without the permission macOS reports no error, and gives pictures of the wallpaper alone. */
export function requireScreenPermission(): void {
  if (process.platform === 'darwin' && !isAllowed())
    throw new KrutError(
      `macOS does not let this terminal record the screen. ${MAC_PERMISSION}`,
      'no-display',
    );
}
