import { KrutError } from '../config/errors.js';
import type { Settings } from '../config/settings.js';
import { demoBackend } from './demo/demo-screen.js';
import type { ScreenBackend } from './screen.js';
import { isXWayland, x11Backend } from './x11/backend.js';

export type BackendName = Exclude<Settings['source'], 'auto'>;

export const SCREEN_BACKENDS: Record<BackendName, ScreenBackend> = { x11: x11Backend, demo: demoBackend };

/** The backend for `--source`. The demo is never chosen unasked. */
export function chooseBackend(source: BackendName | 'auto'): BackendName {
  if (source !== 'auto') return source;
  // A private X server inside a Wayland session, such as Xvfb, is fine. Only XWayland shows a black screen.
  if (process.env.WAYLAND_DISPLAY && (!process.env.DISPLAY || isXWayland())) {
    const remedy =
      'Log in with an X11 session, or try --source demo. With --source x11 its picture would be black.';
    throw new KrutError(`This is a Wayland session, which cannot be recorded. ${remedy}`, 'no-display');
  }
  return 'x11';
}
