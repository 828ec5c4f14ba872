import type { OptionKey } from '../../../config/options.js';
import { DEFAULT_SETTINGS, hasCamera, type Settings } from '../../../config/settings.js';
import { formatDuration } from '../../../config/values.js';
import type { CameraSource } from '../../../devices/camera/camera.js';
import { abilitiesOf, type SourceAbilities } from '../../../devices/screen/abilities.js';
import type { OpenScreen } from '../../../devices/screen/access.js';
import { resolveArea } from '../../../devices/screen/area.js';
import {
  chooseBackend,
  isTestPattern,
  SCREEN_BACKENDS,
  type BackendName,
} from '../../../devices/screen/backends.js';
import { placeMasks } from '../../../devices/screen/logical-pixels.js';
import type { Desktop, WindowInfo } from '../../../devices/screen/screen.js';
import { findSoundSystem, isHosted, type SoundSystem } from '../../../devices/sound/sound-systems.js';
import type { SoundSourceInfo } from '../../../devices/sound/sound.js';
import { chooseSources } from '../../../devices/sound/source-choice.js';
import { CODECS, pictureFormat } from '../../../formats/codecs/codecs.js';
import { MAX_HARDWARE_SIDE } from '../../../formats/codecs/h264/levels.js';
import { CONTAINERS } from '../../../formats/containers.js';
import type { Tracks } from '../../../formats/container.js';
import { toNumber, toRational, type Rational } from '../../../formats/rational.js';
import { toKrutError, usageError } from '../../../messages/errors.js';
import { plural, quoted } from '../../../messages/text.js';
import { outputSize, type Rect } from '../../../screen-data/geometry.js';
import { chooseOutput, type Output } from '../../files/output-choice.js';
import { isPipeName } from '../../files/pipe-name.js';
import { fileRateFor, slotRateFor } from './rates.js';
import { refuseUnusedFlags, whyUnused, type Circumstances } from './unused-flags.js';

interface CameraChoice {
  camera?: CameraSource;
  /** Why there is no camera, though the settings name one. */
  cameraFault?: string;
}

/** A camera that cannot work is an error if it was given as a flag, and a warning if it was stored. */
async function chooseCamera(
  settings: Settings,
  hasVideo: boolean,
  isRequired: boolean,
): Promise<CameraChoice> {
  if (!hasCamera(settings)) return {};
  if (!hasVideo) return {};
  try {
    const { findCamera } = await import('../../../devices/camera/find.js');
    return { camera: await findCamera(settings.camera!) };
  } catch (error) {
    if (isRequired) throw error;
    return { cameraFault: `Recording without the camera. ${toKrutError(error).message}` };
  }
}

export interface PlanOptions {
  /**
   * The options that were given for this run, as flags or to the library. One that cannot be obeyed is an error, where
   * a stored setting gives way with a warning.
   */
  flags?: Partial<Settings>;
  /** The user has changed the settings since, and so may have left a flag without effect on purpose. */
  allowsUnusedFlags?: boolean;
  /** Leave room in the file's rate to raise the fps while recording. */
  fpsHeadroom?: boolean;
  /** The display is one that we started, and not the user's. */
  isPrivateDisplay?: boolean;
  /** Keep the portal session open between recordings. */
  keepsShare?: boolean;
}

/** Whether the option still has the value that it was given. */
export const isFlag = (key: OptionKey, settings: Settings, flags: Partial<Settings> = {}): boolean =>
  flags[key] !== undefined && flags[key] === settings[key];

export const outputFor = (settings: Settings, flags?: Partial<Settings>): Output =>
  chooseOutput(settings, (key) => isFlag(key, settings, flags), isPipeName(settings.output));

/** Throws for what is wrong with the flags whatever the devices. */
export function refuseClashingFlags(settings: Settings, flags: Partial<Settings>): void {
  // Two stored settings that clash are not the flags' fault.
  if (Object.keys(flags).length > 0)
    refuseUnusedFlags({ settings, flags, output: outputFor(settings, flags) });
}

/** Settings, resolved against the devices. It is fixed for one capture session, and each thread gets its slice of it. */
export interface CapturePlan extends Tracks, CameraChoice {
  settings: Settings;
  output: Output;
  /** Without it no screen is opened, and the desktop and the area are empty. */
  hasVideo: boolean;
  hasWavSidecar: boolean;
  backend: BackendName;
  abilities: SourceAbilities;
  desktop: Desktop;
  area: Rect;
  window: WindowInfo | undefined;
  /** In desktop pixels. */
  mask: Rect[] | undefined;
  /** Slots per second of the clock. */
  slotRate: number;
  /** The user asked for this rate, so an export keeps it. */
  isRateChosen: boolean;
  /** Playback speed relative to real time. */
  speed: number;
  soundBackend: SoundSystem['name'];
  soundSources: SoundSourceInfo[];
  /** Why there is no sound, or not all that the settings ask of it. */
  soundFault?: string;
}

const DEMO_TONE: SoundSourceInfo = { name: 'demo', description: 'demo tone', kind: 'mic', default: true };

export const withoutSound = (plan: CapturePlan, cause: unknown): CapturePlan => ({
  ...plan,
  audio: undefined,
  audioNames: undefined,
  hasWavSidecar: false,
  soundSources: [],
  soundFault: `Recording without sound. ${toKrutError(cause).message}`,
});

/** With sound alone, slots are only the unit in which it is written. */
const SOUND_SLOT_RATE = 100;
/** The mix, and then the sources in the order in which `chooseSources` gives them. */
const SEPARATE_TRACKS = ['Mix', 'Microphone', 'Desktop'];
const EMPTY_RECT = { x: 0, y: 0, width: 0, height: 0 };

function withSound(plan: CapturePlan, isRequired: boolean, running: CapturePlan | undefined): CapturePlan {
  const { audio, audioBackend, audioTracks, sampleRate, channels, sampleBits, wav } = plan.settings;
  if (audio === 'none' && !plan.hasVideo)
    throw usageError('With no video and --audio none there is nothing to record. Choose a sound source.');
  if (audio === 'none' || (plan.output.exportAs === '.gif' && !wav)) return plan;
  const withAudio: CapturePlan = {
    ...plan,
    audio: { kind: 'audio', sampleRate, channels, sampleBits },
    hasWavSidecar: wav && plan.hasVideo,
  };
  const isSeparate = audioTracks === 'separate' && audio === 'both' && plan.hasVideo;
  const audioNames = isSeparate ? SEPARATE_TRACKS : undefined;
  if (audio === 'demo' || (SCREEN_BACKENDS[plan.backend].isTestPattern && !isRequired))
    return { ...withAudio, soundBackend: 'demo', soundSources: [DEMO_TONE] };
  // A host process is slow to list devices, and leaves out one that is busy, as ours may be.
  const isSame = running?.settings.audio === audio && running.settings.audioBackend === audioBackend;
  if (isSame && running.audio && isHosted(running.soundBackend))
    return {
      ...withAudio,
      audioNames,
      soundBackend: running.soundBackend,
      soundSources: running.soundSources,
    };
  try {
    const { name, sources } = findSoundSystem(audioBackend);
    const soundSources = chooseSources(audio, sources, name);
    const { micChannel = 0 } = plan.settings;
    const tooFew = soundSources.find(
      ({ kind, channels = Infinity }) => kind === 'mic' && channels < micChannel,
    );
    if (tooFew)
      throw usageError(
        `${quoted(tooFew.description)} has ${plural(tooFew.channels!, 'input')}. Use a --mic-channel up to that.`,
      );
    return { ...withAudio, audioNames, soundBackend: name, soundSources };
  } catch (error) {
    if (isRequired || !plan.hasVideo) throw error;
    return withoutSound(plan, error);
  }
}

/** What `whyUnused` needs to know of a plan. */
export function circumstancesOf(
  plan: CapturePlan,
  settings: Settings,
  flags: Partial<Settings>,
): Circumstances {
  const { output, abilities, area, desktop, hasVideo, soundBackend, soundSources } = plan;
  return {
    settings,
    flags,
    output,
    sound: soundSources.map(({ kind }) => (soundBackend === 'demo' ? soundBackend : kind)),
    screen: hasVideo ? { abilities, area, bounds: desktop.bounds } : undefined,
  };
}

const TOO_LARGE_FOR_HARDWARE = `Many phones and hardware decoders refuse a picture with a side of over ${MAX_HARDWARE_SIDE} pixels. "krut-tui export" makes an MP4 file that they take.`;

function ratesFor(
  settings: Settings,
  hasVideo: boolean,
  hasHeadroom: boolean,
  levelAt?: (fps: number) => number | undefined,
): { slotRate: number; rate: Rational } {
  const slotRate = hasVideo ? slotRateFor(settings, hasHeadroom, levelAt) : SOUND_SLOT_RATE;
  const rate = hasVideo ? fileRateFor(settings, slotRate) : toRational(slotRate);
  const frameMs = Math.ceil(1000 / toNumber(rate));
  if ((settings.maxFileDuration ?? Infinity) < frameMs) {
    throw usageError(
      `--max-file-duration is shorter than one frame. Use at least ${formatDuration(frameMs)}.`,
    );
  }
  return { slotRate, rate };
}

/** `running` is the plan of a capture that has its devices open. */
export async function makePlan(
  settings: Settings,
  { flags = {}, allowsUnusedFlags = false, fpsHeadroom = false }: PlanOptions,
  openScreen: (slotRate: number) => Promise<OpenScreen>,
  running?: CapturePlan,
): Promise<CapturePlan> {
  const output = outputFor(settings, flags);
  // Before any device is opened or dialog shown. What depends on the devices is checked at the end.
  if (!allowsUnusedFlags) refuseUnusedFlags({ settings, flags, output });
  const { hasVideo } = CONTAINERS[output.container];
  const hasHeadroom = fpsHeadroom && settings.playbackFps === undefined;
  const highest = ratesFor(settings, hasVideo, hasHeadroom);
  if (!hasVideo && (settings.replay ?? settings.skipIdle))
    throw usageError('--replay and --skip-idle need video. Leave them out to record sound alone.');
  const camera = await chooseCamera(settings, hasVideo, isFlag('camera', settings, flags));
  const opened = hasVideo ? await openScreen(highest.slotRate) : undefined;
  const backend = opened?.name ?? chooseBackend(isTestPattern(settings.source) ? settings.source : 'auto');
  const desktop = opened?.desktop ?? { bounds: EMPTY_RECT, monitors: [] };
  const { area, window } = hasVideo
    ? resolveArea(settings, SCREEN_BACKENDS[backend], desktop)
    : { area: EMPTY_RECT, window: undefined };
  const format = pictureFormat(
    output.codec,
    hasVideo ? outputSize(area, settings.scale) : area,
    output.depth,
  );
  const { slotRate, rate } = ratesFor(settings, hasVideo, hasHeadroom, (fps) =>
    CODECS[output.codec].level?.(format, fps),
  );
  const video = { kind: 'video', ...format, rate } as const;
  const isTooLarge = output.codec === 'h264' && Math.max(video.width, video.height) > MAX_HARDWARE_SIDE;
  const screen = {
    output: isTooLarge ? { ...output, notes: [...output.notes, TOO_LARGE_FOR_HARDWARE] } : output,
    hasVideo,
    backend,
    abilities: abilitiesOf(
      backend,
      SCREEN_BACKENDS[backend],
      (opened?.access.hasPointer ?? false) && window?.identifier === undefined,
    ),
    desktop,
    area,
    window,
    mask: placeMasks(settings.mask, desktop),
    slotRate,
    isRateChosen:
      flags.fps !== undefined || settings.fps !== DEFAULT_SETTINGS.fps || settings.playbackFps !== undefined,
    speed: toNumber(rate) / slotRate,
    video,
    ...camera,
  };
  const plan = withSound(
    { settings, ...screen, audio: undefined, hasWavSidecar: false, soundBackend: 'pulse', soundSources: [] },
    isFlag('audio', settings, flags),
    running,
  );
  const circumstances = circumstancesOf(plan, settings, flags);
  if (!allowsUnusedFlags) refuseUnusedFlags(circumstances);
  const unmet =
    plan.audio && (['denoise', 'audioTracks'] as const).flatMap((key) => whyUnused(key, circumstances) ?? []);
  return { ...plan, soundFault: plan.soundFault ?? (unmet?.join(' ') || undefined) };
}
