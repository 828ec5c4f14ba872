import type { Settings } from '../../config/settings.js';
import { KrutError, usageError } from '../../messages/errors.js';
import { chooseBackend, SCREEN_BACKENDS, type BackendName } from './backends.js';
import type { AccessRequest, OpenRequest, ScreenAccess } from './backend.js';
import type { Desktop, ScreenSource, SourceSettings, WaitLimit } from './screen.js';

const DEVICE_TIMEOUT_MS = 10_000;

export interface OpenScreen {
  name: BackendName;
  access: ScreenAccess;
  desktop: Desktop;
}

/** For the wait on a consent dialog: `signal` cancels it, and `onWait` gets the message to show. */
export interface ConsentWait {
  signal?: AbortSignal;
  onWait?: (text: string) => void;
}

/** Recording the whole desktop in place of the window that was to be chosen would show too much. */
export function checkShare(name: BackendName, share: Settings['share']): void {
  const { needsConsent, findWindow } = SCREEN_BACKENDS[name];
  if (share === 'last' || needsConsent) return;
  const flag = share === 'window' && !findWindow ? 'area' : share;
  throw usageError(
    `--share needs the desktop's dialog, which the ${name} source does not have. Use --${flag}, or on Wayland --source wayland.`,
  );
}

export async function requestAccess(
  name: BackendName,
  {
    share,
    cursor,
    window,
    maxFps,
  }: Pick<Settings, 'share' | 'cursor' | 'window'> & Pick<AccessRequest, 'maxFps'>,
  { signal = new AbortController().signal, onWait = () => {} }: ConsentWait,
): Promise<ScreenAccess> {
  try {
    return await SCREEN_BACKENDS[name].access({
      share,
      window,
      wantsCursor: cursor !== 'none',
      maxFps,
      signal,
      onWait,
    });
  } catch (error) {
    throw error === signal.reason ? new KrutError('The request to share the screen was cancelled.') : error;
  }
}

/** Holds access to the screen for the length of `work`. */
export async function withScreen<T>(
  settings: Settings,
  consent: ConsentWait,
  work: (screen: OpenScreen) => T | Promise<T>,
): Promise<T> {
  const name = chooseBackend(settings.source, settings.share);
  checkShare(name, settings.share);
  const access = await requestAccess(name, { ...settings, maxFps: settings.fps }, consent);
  try {
    return await work({ name, access, desktop: await access.desktop() });
  } finally {
    access.close?.();
  }
}

/** The timeout for a device opened outside a capture session, where a stop cannot cancel the wait. */
export const defaultWaitLimit: WaitLimit = (waitedMs) => waitedMs > DEVICE_TIMEOUT_MS;

/** Opens the screen in this thread. */
export async function openSource(
  { name, access }: OpenScreen,
  { area, window, mask }: Pick<OpenRequest, 'area' | 'window'> & Partial<Pick<Settings, 'mask'>>,
  settings: SourceSettings,
): Promise<ScreenSource> {
  const handle = await access.handle?.(mask);
  const request = { area, window, handle, maxFps: settings.fps, settings };
  return SCREEN_BACKENDS[name].openScreen(request, defaultWaitLimit);
}
