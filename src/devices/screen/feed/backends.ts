import { hasFfmpegDevice, requireFfmpegDevice } from '../../system/ffmpeg/ffmpeg.js';
import type { ScreenBackend } from '../backend.js';
import { readX11Desktop } from '../x11/backend.js';
import { desktopWith, type PlacedDisplay } from './displays.js';
import { FedScreen } from './fed-screen.js';
import type { FeedName } from './feeder-messages.js';
import { screenDevice } from './ffmpeg-device.js';
import { requireScreenPermission } from './core-graphics.js';
import { findDisplays } from './screenshots.js';

const fedBackend = (
  name: FeedName,
  list: () => PlacedDisplay[] | Promise<PlacedDisplay[]>,
  details: Pick<ScreenBackend, 'suits' | 'slowRemedy' | 'limitation'>,
): ScreenBackend<PlacedDisplay[]> => ({
  ...details,
  readsX11: true,
  async access() {
    requireScreenPermission();
    const displays = await list();
    return { hasPointer: false, desktop: () => desktopWith(displays), handle: () => displays };
  },
  openScreen: (request, isWaitOver) => new FedScreen(name, request, isWaitOver),
  hasFixedArea: true,
});

export const screenshotBackend = fedBackend('screenshot', () => findDisplays(true), {
  suits: ({ isMacOrWindows }) => isMacOrWindows,
  slowRemedy: 'Screenshots are slow; --source ffmpeg has the full rate.',
  limitation:
    'Screenshots come only a few times a second. With ffmpeg installed, the ffmpeg source has the full rate.',
});

function listFfmpegDisplays(): PlacedDisplay[] | Promise<PlacedDisplay[]> {
  requireFfmpegDevice('--source ffmpeg', screenDevice());
  return screenDevice() === 'x11grab'
    ? readX11Desktop().monitors.map((monitor, id) => ({ ...monitor, id }))
    : findDisplays(false);
}

export const ffmpegBackend = fedBackend('ffmpeg', listFfmpegDisplays, {
  suits: ({ isMacOrWindows }) => isMacOrWindows && hasFfmpegDevice(screenDevice()),
});
