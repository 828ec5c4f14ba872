import type { Settings } from '../../config/settings.js';
import type { CameraInfo } from '../../devices/camera/camera.js';
import { cameraSystem } from '../../devices/camera/systems.js';
import type { Monitor } from '../../devices/screen/screen.js';
import { findSoundSystem } from '../../devices/sound/sound-systems.js';
import type { SoundSourceInfo } from '../../devices/sound/sound.js';
import { toKrutError } from '../../messages/errors.js';
import { desktopOf } from './desktop.js';

/** The devices of one kind, or why they could not be listed. */
export interface Listing<Device> {
  found: Device[];
  fault?: string;
}

export async function listMonitors(source: Settings['source']): Promise<Listing<Monitor>> {
  try {
    return { found: (await desktopOf(source)).monitors };
  } catch (error) {
    return { found: [], fault: toKrutError(error).message };
  }
}

export async function listCameras(): Promise<Listing<CameraInfo>> {
  try {
    return { found: await cameraSystem().list() };
  } catch (error) {
    return { found: [], fault: toKrutError(error).message };
  }
}

export function listSoundSources(audioBackend: Settings['audioBackend']): Listing<SoundSourceInfo> {
  try {
    return { found: findSoundSystem(audioBackend).sources };
  } catch (error) {
    return { found: [], fault: toKrutError(error).message };
  }
}
