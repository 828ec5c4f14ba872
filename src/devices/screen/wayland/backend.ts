import { KrutError } from '../../../messages/errors.js';
import { clamp, type Rect } from '../../../screen-data/geometry.js';
import { BusError } from '../../system/dbus/bus.js';
import { type AccessRequest, type Diagnosis, type ScreenAccess, type ScreenBackend } from '../backend.js';
import { preventDirectScanout } from './direct-scanout.js';
import { pipewire } from './libpipewire.js';
import { checkMasks } from './mask-check.js';
import { uprightBounds } from './picture-reader.js';
import { Portal } from './portal.js';
import { ScaleWatch, type Scales } from './scale-watch.js';
import { desktopOfShare, SHARE_ENDED, WaylandScreen, type ShareHandle } from './screen-source.js';
import { StreamThread } from './stream-thread.js';

/** Above any monitor's rate, so the compositor takes that. */
const UNLIMITED_FPS = 1000;
const NOTICE_AFTER_MS = 2000;
const COMPOSITOR_TIMEOUT_MS = 10_000;

async function openStream(portal: Portal, { maxFps = Infinity, signal, onWait }: AccessRequest) {
  // After an earlier share, the wlroots portal sends nothing until the screen has changed.
  const text = 'Waiting for the first picture. Change something on what is shared.';
  const notice = setTimeout(onWait, NOTICE_AFTER_MS, text);
  let stream;
  try {
    const facts = await portal.facts();
    // Ask for twice our rate: a compositor capped at exactly that rate skips any frame that comes a little early.
    const rate = clamp(Math.ceil(2 * maxFps), 10, UNLIMITED_FPS);
    stream = new StreamThread({ remote: await portal.openRemote(), node: portal.node, maxFps: rate });
    await stream.firstPicture(signal);
    return { stream, facts };
  } catch (error) {
    stream?.close();
    portal.close();
    throw error instanceof BusError ? new KrutError(`${SHARE_ENDED}. Try again.`) : error;
  } finally {
    clearTimeout(notice);
  }
}

function readScales(place: Rect | undefined): Scales {
  const watch = new ScaleWatch((waitedMs) => waitedMs > COMPOSITOR_TIMEOUT_MS);
  watch.close();
  return watch.scalesAt(place);
}

async function access(request: AccessRequest): Promise<ScreenAccess<ShareHandle>> {
  // Load libpipewire first, so that a missing library fails before the dialog opens.
  pipewire();
  const portal = await Portal.open(request);
  const { stream, facts } = await openStream(portal, request);
  const { kind, hasPointer } = portal;
  const mayScanOut = facts.isMutter && kind === 'monitor';
  const allowScanout = mayScanOut ? preventDirectScanout() : undefined;
  const mayFreeze = mayScanOut && !allowScanout;
  return {
    hasPointer,
    // The portal gives no size for a window, and no pixel size for a scaled monitor, so it is the picture's.
    desktop: () => desktopOfShare(kind, uprightBounds(stream.layout)),
    checkMasks: (masks) => checkMasks(masks, stream.layout, facts),
    handle(masks = []) {
      if (stream.isEnded) throw new KrutError(`${SHARE_ENDED}. Try again.`);
      const { memory, layout } = stream;
      checkMasks(masks, layout, facts);
      const masked = masks.length > 0 ? { layout, scales: readScales(facts.logicalRect) } : undefined;
      return { memory, changeFd: stream.openChangeFd(), kind, hasPointer, masked, mayFreeze };
    },
    pick: async (...args) =>
      (await import('./preview-picker.js')).pickOnPreview(stream.memory, facts.logicalRect, ...args),
    lost: () => (portal.isEnded || stream.isEnded ? SHARE_ENDED : undefined),
    close() {
      allowScanout?.();
      stream.close();
      portal.close();
    },
  };
}

/** The portal's capabilities, queried without a dialog. Throws if it has no source types. */
async function diagnose(): Promise<Diagnosis> {
  pipewire();
  const { sharesWindows, hasPointer } = await Portal.describe();
  const summary = `Wayland: the portal shares monitors${sharesWindows ? ' and windows' : ''}, ${hasPointer ? 'with' : 'without'} pointer data`;
  return {
    summary,
    hasPointer,
    windowFault: sharesWindows ? undefined : 'This portal shares no windows. Use --select or --area.',
  };
}

export const waylandBackend: ScreenBackend<ShareHandle> = {
  suits: ({ display, isWayland }) => display === 'xwayland' || (display === 'none' && isWayland),
  access,
  diagnose,
  openScreen: ({ handle, area }, isWaitOver) => new WaylandScreen(handle, area, isWaitOver),
  needsConsent: true,
  needsMouseDevice: true,
};
