/* What macOS is asked directly. */
import { KrutError } from '../../../messages/errors.js';
import { loadLibrary, type Pointer } from '../../system/native/library.js';

export const MAC_PERMISSION =
  'Allow your terminal under System Settings > Privacy & Security > Screen Recording, and start it again.';

const FRAMEWORK = '/System/Library/Frameworks/CoreGraphics.framework/CoreGraphics';

/** The displays that screencapture and ffmpeg count: one for each set of mirrors. Undefined if that is not known. */
export function activeDisplayCount(): number | undefined {
  try {
    const count = new Uint32Array(1);
    const list = loadLibrary(FRAMEWORK)<(room: number, ids: null, count: Pointer) => number>(
      'int CGGetActiveDisplayList(uint32_t, void *, void *)',
    );
    return (list(0, null, count) === 0 && count[0]) || undefined;
  } catch {
    return undefined;
  }
}

function isAllowed(): boolean {
  try {
    const bind = loadLibrary(FRAMEWORK);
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
