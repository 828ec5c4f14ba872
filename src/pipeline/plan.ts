import { toKrutError, usageError } from '../config/errors.js';
import type { Rect } from '../config/geometry.js';
import type { Settings } from '../config/settings.js';
import { formatDuration } from '../config/values.js';
import { chooseBackend, SCREEN_BACKENDS, type BackendName } from '../devices/backends.js';
import { listPulseSources } from '../devices/pulse/sources.js';
import type { Desktop } from '../devices/screen.js';
import type { SoundSourceInfo } from '../devices/sound.js';
import { toNumber, toRational } from '../formats/rational.js';
import { resolveArea } from './area.js';
import { chooseSources } from './audio/source-choice.js';
import { CODECS } from './encode/codecs.js';
import type { Tracks } from './output/rollover.js';
import { slotRateFor } from './rates.js';

export interface PlanOptions {
  /** The sound was asked for by name, so going on without it would be wrong. */
  soundRequired?: boolean;
  /** Leave room in the file's rate to raise the fps while recording. */
  fpsHeadroom?: boolean;
}

/** Settings, resolved against the devices. It is fixed for one capture, and every thread has a copy. */
export interface Plan extends Tracks {
  settings: Settings;
  backend: BackendName;
  desktop: Desktop;
  area: Rect;
  /** Slots per second of the clock. */
  slotRate: number;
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

export function makePlan(
  settings: Settings,
  { soundRequired = false, fpsHeadroom = false }: PlanOptions,
): Plan {
  const slotRate = slotRateFor(settings, fpsHeadroom);
  const rate = toRational(slotRate);
  const frameMs = Math.ceil(1000 / toNumber(rate));
  if ((settings.maxFileDuration ?? Infinity) < frameMs) {
    throw usageError(
      `--max-file-duration is shorter than one frame. Use at least ${formatDuration(frameMs)}.`,
    );
  }
  const backend = chooseBackend(settings.source);
  const desktop = SCREEN_BACKENDS[backend].desktop();
  const area = resolveArea(settings, desktop);
  const { width, height } = area;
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
    slotRate,
    video,
    audio: undefined,
    soundBackend: 'pulse',
    soundSources: [],
  };
  return withSound(silent, soundRequired);
}
