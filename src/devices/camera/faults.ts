import { printable } from '../../messages/text.js';
import type { CameraSystem } from './camera.js';

/* Why a camera gives no picture. Each text follows a colon, and ends its sentence. */
export const NOT_CONNECTED = 'it is not connected.';
export const STALLED = 'it does not answer.';

/** Puts ffmpeg's last words plainly. Undefined if they are not known, in which case another mode may work. */
export function knownFault(cause: string, { permissionRemedy }: CameraSystem): string | undefined {
  if (/resource busy|already in use/i.test(cause)) return 'another program is using it.';
  if (/No such (device|file)|Could not find video device/.test(cause)) return NOT_CONNECTED;
  if (/Permission denied|Failed to create AV capture input/.test(cause))
    return `access to it is refused. ${permissionRemedy}`;
  if (/Inappropriate ioctl|Not a video capture device/.test(cause))
    return 'it is not a camera. "krut-tui devices" lists those.';
  return undefined;
}

export const otherFault = (cause: string): string => `ffmpeg stopped (${printable(cause)}).`;
