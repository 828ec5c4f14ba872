import { toKrutError, usageError } from '../config/errors.js';
import { formatSize, type Rect } from '../config/geometry.js';
import { OPTION_KEYS, optionOf } from '../config/options.js';
import type { Settings } from '../config/settings.js';
import { formatDuration } from '../config/values.js';
import { chooseBackend, SCREEN_BACKENDS, type BackendName } from '../devices/backends.js';
import { listPulseSources } from '../devices/pulse/sources.js';
import type { Desktop, WindowInfo } from '../devices/screen.js';
import type { SoundSourceInfo } from '../devices/sound.js';
import { toNumber } from '../formats/rational.js';
import { outputSize, resolveArea } from './area.js';
import { chooseSources } from './audio/source-choice.js';
import { CODECS } from './encode/codecs.js';
import type { Tracks } from './output/rollover.js';
import { fileRateFor, slotRateFor } from './rates.js';

export interface PlanOptions {
  /** The `--audio` that was given as a flag. Going on without that sound would be wrong. */
  requiredAudio?: string;
  /** Leave room in the file's rate to raise the fps while recording. */
  fpsHeadroom?: boolean;
}

/** Settings, resolved against the devices. It is fixed for one capture, and every thread has a copy. */
export interface Plan extends Tracks {
  settings: Settings;
  backend: BackendName;
  desktop: Desktop;
  area: Rect;
  window: WindowInfo | undefined;
  /** Slots per second of the clock. */
  slotRate: number;
  /** How many times faster than life the file plays. */
  speed: number;
  soundBackend: 'pulse' | 'demo';
  soundSources: SoundSourceInfo[];
  /** Why there is no sound, though the settings name some. */
  soundFault?: string;
}

const DEMO_TONE: SoundSourceInfo = { name: 'demo', description: 'demo tone', kind: 'mic', default: true };

export const withoutSound = (plan: Plan, cause: unknown): Plan => ({
  ...plan,
  audio: undefined,
  soundSources: [],
  soundFault: `Recording without sound. ${toKrutError(cause).message}`,
});

function withSound(plan: Plan, required: boolean): Plan {
  const { audio, sampleRate, channels, sampleBits } = plan.settings;
  if (audio === 'none') return plan;
  const track = { kind: 'audio', sampleRate, channels, sampleBits } as const;
  if (plan.backend === 'demo' && !required)
    return { ...plan, audio: track, soundBackend: 'demo', soundSources: [DEMO_TONE] };
  try {
    return { ...plan, audio: track, soundSources: chooseSources(audio, listPulseSources()) };
  } catch (error) {
    if (required) throw error;
    return withoutSound(plan, error);
  }
}

export function makePlan(settings: Settings, { requiredAudio, fpsHeadroom = false }: PlanOptions): Plan {
  const slotRate = slotRateFor(settings, fpsHeadroom && settings.playbackFps === undefined);
  const rate = fileRateFor(settings, slotRate);
  const frameMs = Math.ceil(1000 / toNumber(rate));
  if ((settings.maxFileDuration ?? Infinity) < frameMs) {
    throw usageError(
      `--max-file-duration is shorter than one frame. Use at least ${formatDuration(frameMs)}.`,
    );
  }
  const backend = chooseBackend(settings.source);
  const desktop = SCREEN_BACKENDS[backend].desktop();
  const { area, window } = resolveArea(settings, SCREEN_BACKENDS[backend], desktop);
  const { width, height } = outputSize(area, settings.scale);
  const video = {
    kind: 'video',
    fourcc: CODECS[settings.codec].fourcc,
    width,
    height,
    depth: 24,
    rate,
  } as const;
  const silent: Plan = {
    settings,
    backend,
    desktop,
    area,
    window,
    slotRate,
    speed: toNumber(rate) / slotRate,
    video,
    audio: undefined,
    soundBackend: 'pulse',
    soundSources: [],
  };
  return withSound(silent, settings.audio === requiredAudio);
}

/** Equal for plans that the same threads can carry out. */
export function planKey({ settings, area, window, ...rest }: Plan): string {
  const fixed = OPTION_KEYS.filter(
    (key) => !optionOf(key).live && optionOf(key).group !== 'Time' && key !== 'area',
  );
  return JSON.stringify([rest, fixed.map((key) => settings[key]), formatSize(area), window?.id]);
}
