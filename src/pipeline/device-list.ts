import { toKrutError } from '../config/errors.js';
import type { Settings } from '../config/settings.js';
import { listPulseSources } from '../devices/pulse/sources.js';
import type { Monitor } from '../devices/screen.js';
import type { SoundSourceInfo } from '../devices/sound.js';
import { desktopOf } from './desktop-tools.js';

/** What could be found of one kind of device, or why nothing could. */
export interface Listing<Device> {
  found: Device[];
  fault?: string;
}

function attempt<Device>(list: () => Device[]): Listing<Device> {
  try {
    return { found: list() };
  } catch (error) {
    return { found: [], fault: toKrutError(error).message };
  }
}

export const listMonitors = (source: Settings['source']): Listing<Monitor> =>
  attempt(() => desktopOf(source).monitors);

export const listSoundSources = (): Listing<SoundSourceInfo> => attempt(listPulseSources);
