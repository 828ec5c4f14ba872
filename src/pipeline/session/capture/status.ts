import { SCREEN_BACKENDS, type BackendName } from '../../../devices/screen/backends.js';
import type { Desktop } from '../../../devices/screen/screen.js';
import type { CodecName } from '../../../formats/codecs/codecs.js';
import { toNumber } from '../../../formats/rational.js';
import type { Point, Rect, Size } from '../../../screen-data/geometry.js';
import type { CaptureSession } from './capture-session.js';

export interface FrameCounts {
  /** Frames in the files: `captured` plus `repeated`. */
  total: number;
  /** Frames with a new picture. */
  captured: number;
  repeated: number;
  /** Pictures that were due, of a changing screen, and were not taken in time. */
  dropped: number;
}

export interface ChannelLevel {
  /** Both from 0 to 1 of full scale. */
  level: number;
  peak: number;
  clipped: boolean;
}

export interface SoundStatus {
  sources: string[];
  /** False while no device delivers anything, which is not the same as silence. */
  signal: boolean;
  left: ChannelLevel;
  right: ChannelLevel;
  driftMs: number;
}

export interface CaptureStatus {
  source: BackendName;
  /** The desktop is a monitor or window that the user shared. */
  isShare: boolean;
  /** The source's main limitation, if it has one. */
  limitation: string | undefined;
  /** False in an audio-only recording. The screen fields are then meaningless. */
  hasVideo: boolean;
  method: string;
  codec: CodecName;
  encoder: string;
  desktop: Desktop;
  area: Rect;
  windowTitle: string | undefined;
  hasPointer: boolean;
  pointer: Point | undefined;
  outputSize: Size;
  /** The highest fps that this file can hold. */
  slotRate: number;
  fileFps: number;
  /** Playback speed relative to real time. */
  speed: number;
  elapsedMs: number;
  /** An idle stretch is being left out. */
  skipping: boolean;
  /** The length of the replay buffer, if there is one. */
  replayMs: number | undefined;
  /** The pictures that were taken in time or not needed, as of `onTimeAsOfMs`. Its rate of change is the real fps. */
  onTime: number;
  onTimeAsOfMs: number;
  frames: FrameCounts;
  sound: SoundStatus | undefined;
  file: { path: string; part: number; sizeBytes: number } | undefined;
  totalBytes: number;
  warnings: string[];
}

/** A reading of the shared counters. */
export function readStatus({
  shared,
  plan,
  methods,
  desktop,
  soundSources,
  written,
  warnings,
}: CaptureSession): CaptureStatus {
  const { part } = written;
  const { needsConsent, limitation } = SCREEN_BACKENDS[plan.backend];
  const { counters } = shared;
  const total = counters.framesWritten;
  const captured = Math.min(total, counters.captured);
  return {
    source: plan.backend,
    isShare: needsConsent === true,
    limitation,
    hasVideo: plan.hasVideo,
    method: methods?.method ?? '',
    codec: plan.output.codec,
    encoder: methods?.encoder ?? '',
    desktop,
    area: { ...plan.area, x: counters.areaX, y: counters.areaY },
    hasPointer: plan.abilities.hasPointer,
    windowTitle: plan.window?.title,
    pointer: Number.isNaN(counters.pointerX) ? undefined : { x: counters.pointerX, y: counters.pointerY },
    speed: plan.speed,
    outputSize: { width: plan.video.width, height: plan.video.height },
    slotRate: plan.slotRate,
    fileFps: toNumber(plan.video.rate),
    elapsedMs: shared.timeline.elapsedMs,
    skipping: shared.timeline.skipping,
    replayMs: plan.settings.replay,
    onTime: counters.onTime,
    // A stuck screen thread updates no counters, so advance the time to make the measured fps fall.
    onTimeAsOfMs: Math.max(
      counters.onTimeAsOfMs,
      shared.timeline.elapsedMs - 1000 - 1000 / shared.settings.fps,
    ),
    frames: { total, captured, repeated: total - captured, dropped: counters.dropped },
    sound: plan.audio && {
      sources: soundSources.map(({ description }) => description),
      signal: counters.hasAudioSignal === 1,
      left: { level: counters.levelLeft, peak: counters.peakLeft, clipped: counters.clippedLeft === 1 },
      right: { level: counters.levelRight, peak: counters.peakRight, clipped: counters.clippedRight === 1 },
      driftMs: counters.driftMs,
    },
    file: part && { path: part.path, part: part.number, sizeBytes: counters.partBytes },
    totalBytes: counters.totalBytes,
    warnings: [...warnings.values()],
  };
}
