import { DEFAULT_SETTINGS, hasCamera, type Settings } from '../../../config/settings.js';
import { formatDuration } from '../../../config/values.js';
import type { CameraSource } from '../../../devices/camera/camera.js';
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
import { findSoundSystem, type SoundSystem } from '../../../devices/sound/sound-systems.js';
import type { SoundSourceInfo } from '../../../devices/sound/sound.js';
import { chooseSources } from '../../../devices/sound/source-choice.js';
import { pictureFormat, type CodecName } from '../../../formats/codecs/codecs.js';
import { CONTAINERS, type ContainerName } from '../../../formats/containers.js';
import type { Tracks } from '../../../formats/container.js';
import { toNumber, toRational } from '../../../formats/rational.js';
import { toKrutError, usageError } from '../../../messages/errors.js';
import { outputSize, type Rect } from '../../../screen-data/geometry.js';
import { chooseContainer, settingsForContainer } from '../../files/container-choice.js';
import { chooseCodec, type CodecChoice } from './codec-choice.js';
import { fileRateFor, slotRateFor } from './rates.js';
import { unmetSound } from './unmet-sound.js';

interface CameraChoice {
  camera?: CameraSource;
  /** Why there is no camera, though the settings name one. */
  cameraFault?: string;
}

/** A camera that cannot work is an error if it was given as a flag, and a warning if it was stored. */
async function chooseCamera(
  settings: Settings,
  hasVideo: boolean,
  requiredCamera: string | undefined,
): Promise<CameraChoice> {
  if (!hasCamera(settings)) return {};
  const isFlag = settings.camera === requiredCamera;
  if (!hasVideo && isFlag) throw usageError('--camera needs video. Leave it out to record sound alone.');
  if (!hasVideo) return {};
  try {
    const { findCamera } = await import('../../../devices/camera/find.js');
    return { camera: await findCamera(settings.camera!) };
  } catch (error) {
    if (isFlag) throw error;
    return { cameraFault: `Recording without the camera. ${toKrutError(error).message}` };
  }
}

export interface PlanOptions {
  /** The `--audio` that was given as a flag. If that source is unavailable, it is an error rather than a warning. */
  requiredAudio?: string;
  /** The same for `--camera`. */
  requiredCamera?: string;
  /** `--fps` was given as a flag, though perhaps with its default value. */
  isFpsGiven?: boolean;
  /** Leave room in the file's rate to raise the fps while recording. */
  fpsHeadroom?: boolean;
  /** Keep the portal session open between recordings. */
  keepsShare?: boolean;
  /** The codec to take, where it can be used, if the settings name none. */
  preferredCodec?: CodecName;
}

/** Settings, resolved against the devices. It is fixed for one capture session, and each thread gets its slice of it. */
export interface CapturePlan extends Tracks, CameraChoice {
  settings: Settings;
  container: ContainerName;
  codec: CodecName;
  codecOrigin: CodecChoice['codecOrigin'];
  /** Why the codec is not the preferred one, though that suits the settings. */
  codecFault?: string;
  /** Without it no screen is opened, and the desktop and the area are empty. */
  hasVideo: boolean;
  hasWavSidecar: boolean;
  backend: BackendName;
  hasPointer: boolean;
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

export function withDefaultCodec(plan: CapturePlan, cause: unknown): CapturePlan {
  const { settings, container, area, video } = plan;
  const { codec, depth, codecOrigin } = chooseCodec(settings, container);
  const format = pictureFormat(codec, outputSize(area, settings.scale), depth);
  const codecFault = `Using ${codec.toUpperCase()}, since ${plan.codec.toUpperCase()} did not start. ${toKrutError(cause).message}`;
  return { ...plan, codec, codecOrigin, codecFault, video: { ...video, ...format } };
}

/** With sound alone, slots are only the unit in which it is written. */
const SOUND_SLOT_RATE = 100;
/** The mix, and then the sources in the order in which `chooseSources` gives them. */
const SEPARATE_TRACKS = ['Mix', 'Microphone', 'Desktop'];
const EMPTY_RECT = { x: 0, y: 0, width: 0, height: 0 };

function withSound(plan: CapturePlan, isFlag: boolean, running: CapturePlan | undefined): CapturePlan {
  const { audio, audioBackend, audioTracks, sampleRate, channels, sampleBits, wav } = plan.settings;
  if (audio === 'none' && !plan.hasVideo)
    throw usageError('With no video and --audio none there is nothing to record. Choose a sound source.');
  if (audio === 'none') return plan;
  const withAudio: CapturePlan = {
    ...plan,
    audio: { kind: 'audio', sampleRate, channels, sampleBits },
    hasWavSidecar: wav && plan.hasVideo,
  };
  const isSeparate = audioTracks === 'separate' && audio === 'both' && plan.hasVideo;
  const audioNames = isSeparate ? SEPARATE_TRACKS : undefined;
  if (SCREEN_BACKENDS[plan.backend].isTestPattern && !isFlag)
    return { ...withAudio, soundBackend: 'demo', soundSources: [DEMO_TONE] };
  // PortAudio is slow to list devices, and leaves out one that is busy, as ours may be.
  const isSame = running?.settings.audio === audio && running.settings.audioBackend === audioBackend;
  if (isSame && running.audio && running.soundBackend === 'portaudio')
    return { ...withAudio, audioNames, soundBackend: 'portaudio', soundSources: running.soundSources };
  try {
    const { name, sources } = findSoundSystem(audioBackend);
    return {
      ...withAudio,
      audioNames,
      soundBackend: name,
      soundSources: chooseSources(audio, sources, name),
    };
  } catch (error) {
    if (isFlag || !plan.hasVideo) throw error;
    return withoutSound(plan, error);
  }
}

/** `running` is the plan of a capture that has its devices open. */
export async function makePlan(
  chosen: Settings,
  { requiredAudio, requiredCamera, isFpsGiven = false, fpsHeadroom = false, preferredCodec }: PlanOptions,
  openScreen: (slotRate: number) => Promise<OpenScreen>,
  running?: CapturePlan,
): Promise<CapturePlan> {
  const settings = settingsForContainer(chosen);
  const container = chooseContainer(settings);
  const { hasVideo } = CONTAINERS[container];
  const slotRate = hasVideo
    ? slotRateFor(settings, fpsHeadroom && settings.playbackFps === undefined)
    : SOUND_SLOT_RATE;
  const rate = hasVideo ? fileRateFor(settings, slotRate) : toRational(slotRate);
  const frameMs = Math.ceil(1000 / toNumber(rate));
  if ((settings.maxFileDuration ?? Infinity) < frameMs) {
    throw usageError(
      `--max-file-duration is shorter than one frame. Use at least ${formatDuration(frameMs)}.`,
    );
  }
  if (!hasVideo && (settings.replay ?? settings.skipIdle))
    throw usageError('--replay and --skip-idle need video. Leave them out to record sound alone.');
  const { codec, depth, codecOrigin } = chooseCodec(settings, container, preferredCodec);
  const camera = await chooseCamera(settings, hasVideo, requiredCamera);
  const opened = hasVideo ? await openScreen(slotRate) : undefined;
  const backend = opened?.name ?? chooseBackend(isTestPattern(settings.source) ? settings.source : 'auto');
  const desktop = opened?.desktop ?? { bounds: EMPTY_RECT, monitors: [] };
  const { area, window } = hasVideo
    ? resolveArea(settings, SCREEN_BACKENDS[backend], desktop)
    : { area: EMPTY_RECT, window: undefined };
  const video = {
    kind: 'video',
    ...pictureFormat(codec, hasVideo ? outputSize(area, settings.scale) : area, depth),
    rate,
  } as const;
  const screen = {
    container,
    codec,
    codecOrigin,
    hasVideo,
    backend,
    hasPointer: opened?.access.hasPointer ?? false,
    desktop,
    area,
    window,
    mask: placeMasks(settings.mask, desktop),
    slotRate,
    isRateChosen: isFpsGiven || settings.fps !== DEFAULT_SETTINGS.fps || settings.playbackFps !== undefined,
    speed: toNumber(rate) / slotRate,
    video,
    ...camera,
  };
  const plan = withSound(
    { settings, ...screen, audio: undefined, hasWavSidecar: false, soundBackend: 'pulse', soundSources: [] },
    settings.audio === requiredAudio,
    running,
  );
  return { ...plan, soundFault: plan.soundFault ?? unmetSound(plan) };
}
