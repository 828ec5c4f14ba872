/* Cuts the plan into what each thread needs. */
import { CAMERA_FPS } from '../../../devices/camera/camera.js';
import { SCREEN_BACKENDS } from '../../../devices/screen/backends.js';
import { CODECS } from '../../../formats/codecs/codecs.js';
import { keyframeSpacing } from '../../../formats/codecs/keyframes.js';
import { CONTAINERS } from '../../../formats/containers.js';
import { toNumber } from '../../../formats/rational.js';
import { blockBytes } from '../../../formats/tracks.js';
import { clamp, formatRect, formatSize, outputSize } from '../../../screen-data/geometry.js';
import { keepsPointerTrack, type Output } from '../../files/output-choice.js';
import { rolloverLimits, type RolloverLimits } from '../../files/rollover.js';
import type { RingSizes } from '../../shared/state/shared-state.js';
import type {
  AudioPlan,
  CameraPlan,
  ScreenPlan,
  ThreadPlans,
  WriterPlan,
} from '../../shared/workers/thread-plans.js';
import type { CapturePlan } from './plan.js';

/** A replay starts on a keyframe, so it is longer than asked by up to this. */
const REPLAY_KEYFRAME_MS = 2000;
/** How long the disk or the screen may stall before sound is lost too. */
const AUDIO_RING_SECONDS = 30;
/** Lower, and a camera would count as stalled between two pictures. */
const MIN_CAMERA_FPS = 5;

const maxFrameBytes = ({ output, video }: CapturePlan): number =>
  CODECS[output.codec].maxFrameBytes(video, output.chroma);

/** A stream is never divided. */
function rollover(plan: CapturePlan): RolloverLimits {
  const { container, isPipe } = plan.output;
  return rolloverLimits(
    { ...plan, container },
    { ...plan.settings, ...(isPipe && { maxFileSize: Infinity, maxFileDuration: undefined }) },
  );
}

function overloadAdvice({ codec, exportAs }: Output): string {
  const remedy =
    exportAs !== undefined
      ? 'Record it to an AVI or MP4 file, and export that.'
      : 'H.264 or MJPEG would suit it better.';
  return `This scene is too heavy for ${codec.toUpperCase()}, so frames are dropped; the timing stays true. ${remedy}`;
}

function cameraPlan({ camera, video, settings, slotRate }: CapturePlan): CameraPlan | undefined {
  // ffmpeg's colour planes need an even side.
  const side = 2 * Math.max(1, Math.round((Math.min(video.width, video.height) * settings.cameraSize) / 2));
  return camera && { source: camera, side, fps: clamp(slotRate, MIN_CAMERA_FPS, CAMERA_FPS) };
}

function screenPlan(plan: CapturePlan): ScreenPlan {
  const { settings, output, video, backend, area, slotRate } = plan;
  const [codec, source] = [CODECS[output.codec], SCREEN_BACKENDS[backend]];
  const isReplay = settings.replay !== undefined;
  const keyframeMs = Math.min(settings.keyframeInterval, isReplay ? REPLAY_KEYFRAME_MS : Infinity);
  const isAllReal = settings.repeats === 'full' || codec.hasCheapRepeat;
  const needsRealFrames = isReplay || CONTAINERS[output.container].needsRealFrames;
  return {
    backend,
    abilities: plan.abilities,
    desktop: plan.desktop,
    area,
    window: plan.window,
    mask: plan.mask,
    slotRate,
    encoder: {
      size: outputSize(area, settings.scale),
      format: video,
      jpegLibrary: settings.jpegLibrary,
      chroma: output.chroma,
    },
    overloadAdvice: codec.isLossless && !source.slowRemedy ? overloadAdvice(output) : undefined,
    realEvery: isAllReal ? 1 : needsRealFrames ? Math.max(1, Math.floor(toNumber(video.rate))) : Infinity,
    keyframeEvery: keyframeSpacing(video, keyframeMs),
    hasPointerTrack: keepsPointerTrack(output),
    rollover: rollover(plan),
    skipIdleMs: settings.skipIdle,
    isPipe: output.isPipe,
    cameraSide: cameraPlan(plan)?.side,
  };
}

function audioPlan({
  audio,
  audioNames,
  settings,
  soundBackend,
  soundSources,
  speed,
}: CapturePlan): AudioPlan | undefined {
  const { audioSync, maxLag, maxAhead, skipIdle } = settings;
  const system = { name: soundBackend, sources: soundSources };
  return (
    audio && {
      system,
      track: audio,
      sync: { audioSync, maxLag, maxAhead },
      speed,
      skipsIdle: skipIdle !== undefined,
      centresMic: settings.centreMic,
      micChannel: settings.micChannel,
      denoises: settings.denoise,
      sendsSources: audioNames !== undefined,
    }
  );
}

function writerPlan(plan: CapturePlan): WriterPlan {
  const { video, audio, audioNames, hasWavSidecar, slotRate } = plan;
  const { container } = plan.output;
  const { aviVersion, maxFileSize, replay } = plan.settings;
  return {
    ...{ video, audio, audioNames, container, hasWavSidecar, slotRate, maxFileSize },
    muxerOptions: { aviVersion },
    rollover: rollover(plan),
    replay:
      replay === undefined
        ? undefined
        : { slots: Math.ceil((replay * slotRate) / 1000), maxFrameBytes: maxFrameBytes(plan) },
  };
}

export function slicePlan(plan: CapturePlan): ThreadPlans {
  const { hasVideo, backend } = plan;
  return {
    screen: hasVideo ? screenPlan(plan) : undefined,
    cursor:
      hasVideo && SCREEN_BACKENDS[backend].openPointer ? { backend, windowId: plan.window?.id } : undefined,
    camera: cameraPlan(plan),
    audio: audioPlan(plan),
    writer: writerPlan(plan),
  };
}

export function ringSizes(plan: CapturePlan): RingSizes {
  const { video, audio, audioNames, speed } = plan;
  // The writer takes sound a whole slot at a time, and a slot can be seconds long.
  const audioSeconds = AUDIO_RING_SECONDS + 3 / toNumber(video.rate) + 3 / speed;
  return {
    maxFrameBytes: maxFrameBytes(plan),
    audioBytes: audio ? audioSeconds * audio.sampleRate * blockBytes(audio) * (audioNames?.length ?? 1) : 0,
    cameraSide: cameraPlan(plan)?.side,
  };
}

/** Equal for plans that the same threads can carry out. Those can move the area, unless its source fixes it. */
export function planKey(plan: CapturePlan): string {
  const { screen, ...others } = slicePlan(plan);
  const place = SCREEN_BACKENDS[plan.backend].hasFixedArea ? formatRect(plan.area) : formatSize(plan.area);
  return JSON.stringify([
    { ...screen, area: place, window: plan.window?.identifier ?? plan.window?.id },
    others,
    plan.output,
    plan.soundFault,
    plan.cameraFault,
  ]);
}
