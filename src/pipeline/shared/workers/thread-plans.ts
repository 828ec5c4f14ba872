/* Each thread's slice of the plan. It is fixed for the thread's life; what can change is in `SharedState`. */
import type { Settings } from '../../../config/settings.js';
import type { CameraFormat, CameraSource } from '../../../devices/camera/camera.js';
import type { SourceAbilities } from '../../../devices/screen/abilities.js';
import type { BackendName } from '../../../devices/screen/backends.js';
import type { Desktop, WindowInfo } from '../../../devices/screen/screen.js';
import type { SoundSystem } from '../../../devices/sound/sound-systems.js';
import type { LiveEncoderOptions } from '../../../formats/codecs/codec.js';
import type { ContainerName } from '../../../formats/containers.js';
import type { MuxerOptions, Tracks } from '../../../formats/container.js';
import type { AudioTrack } from '../../../formats/tracks.js';
import type { Rect } from '../../../screen-data/geometry.js';
import type { RolloverLimits } from '../../files/rollover.js';

export interface ScreenPlan {
  backend: BackendName;
  abilities: SourceAbilities;
  /** As it was when the area and the masks were placed. */
  desktop: Desktop;
  area: Rect;
  window: WindowInfo | undefined;
  mask: Rect[] | undefined;
  /** Slots per second of the clock. */
  slotRate: number;
  encoder: LiveEncoderOptions;
  /** What to say if many frames are dropped, where the codec is the likely cause. */
  overloadAdvice: string | undefined;
  /** The most slots from one non-empty frame to the next. */
  realEvery: number;
  /** The most slots from one keyframe to the next. */
  keyframeEvery: number;
  hasPointerTrack: boolean;
  rollover: RolloverLimits;
  skipIdleMs: number | undefined;
  /** The frames go to a pipe, whose reader wants them at once. */
  isPipe: boolean;
  /** Undefined without a camera. */
  cameraSide: number | undefined;
}

export interface CursorPlan {
  backend: BackendName;
  windowId: number | undefined;
}

export interface CameraPlan extends CameraFormat {
  source: CameraSource;
}

export interface AudioPlan {
  system: SoundSystem;
  track: AudioTrack;
  sync: Pick<Settings, 'audioSync' | 'maxLag' | 'maxAhead'>;
  /** Playback speed relative to real time. */
  speed: number;
  skipsIdle: boolean;
  centresMic: boolean;
  micChannel: number | undefined;
  denoises: boolean;
  /** In the ring, each block of the mix is followed by the same block of each source. */
  sendsSources: boolean;
}

export interface WriterPlan extends Tracks {
  container: ContainerName;
  muxerOptions: MuxerOptions;
  hasWavSidecar: boolean;
  slotRate: number;
  rollover: RolloverLimits;
  /** As the user set it, which `rollover` may lower or lift. */
  maxFileSize: number;
  replay: { slots: number; maxFrameBytes: number } | undefined;
}

/** A thread that is not needed has no plan. */
export interface ThreadPlans {
  screen: ScreenPlan | undefined;
  cursor: CursorPlan | undefined;
  camera: CameraPlan | undefined;
  audio: AudioPlan | undefined;
  writer: WriterPlan;
}
