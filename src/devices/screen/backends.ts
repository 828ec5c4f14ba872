import type { Settings } from '../../config/settings.js';
import { KrutError } from '../../messages/errors.js';
import { isMacOrWindows } from '../system/platform.js';
import type { DesktopSession, ScreenBackend } from './backend.js';
import { demoBackend } from './demo/demo-screen.js';
import { ffmpegBackend, screenshotBackend } from './feed/backends.js';
import { gdiBackend } from './gdi/backend.js';
import { waylandBackend } from './wayland/backend.js';
import { wlrootsBackend } from './wlroots/backend.js';
import { isXWayland, x11Backend } from './x11/backend.js';

export type BackendName = Exclude<Settings['source'], 'auto'>;

/** The one table of screen sources. `--source auto` takes the first that suits the desktop. */
export const SCREEN_BACKENDS: Record<BackendName, ScreenBackend> = {
  gdi: gdiBackend,
  ffmpeg: ffmpegBackend,
  screenshot: screenshotBackend,
  wlroots: wlrootsBackend,
  wayland: waylandBackend,
  x11: x11Backend,
  demo: demoBackend,
};

export function readSession(): DesktopSession {
  const isWayland = Boolean(process.env.WAYLAND_DISPLAY) || process.env.XDG_SESSION_TYPE === 'wayland';
  const session = { isMacOrWindows: isMacOrWindows(), isWayland, display: 'none' } as const;
  try {
    return session.isMacOrWindows ? session : { ...session, display: isXWayland() ? 'xwayland' : 'x11' };
  } catch {
    return session;
  }
}

/** `share` is reset after its dialog. `auto` must not then go from a shared window to a source of the whole desktop. */
let wantsDialog = false;

/** The backend for `--source`. */
export function chooseBackend(source: Settings['source'], share: Settings['share'] = 'last'): BackendName {
  if (source === 'auto') {
    const session = { ...readSession(), wantsDialog: (wantsDialog ||= share !== 'last') };
    return (Object.keys(SCREEN_BACKENDS) as BackendName[]).find((name) =>
      SCREEN_BACKENDS[name].suits(session),
    )!;
  }
  if (!SCREEN_BACKENDS[source].readsX11 || readSession().display !== 'xwayland') return source;
  throw new KrutError(
    `This is a Wayland session, where the ${source} source would film a black screen. Use --source wayland.`,
    'no-display',
  );
}

/** Whether `--source` names the test pattern. It opens no device, since `auto` never selects that. */
export const isTestPattern = (source: Settings['source']): boolean =>
  source !== 'auto' && SCREEN_BACKENDS[source].isTestPattern === true;
