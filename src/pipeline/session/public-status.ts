/* The public shapes, used by the library and in JSON. Add to them, but never rename or remove. */
import { hasCamera, type Settings } from '../../config/settings.js';
import type { RecordedFile } from '../files/saved-files.js';
import type { RecorderState } from './life-cycle.js';
import type { RecorderCore } from './recorder-core.js';

export interface FileInfo {
  path: string;
  sizeBytes: number;
  durationSeconds: number;
  frames: number;
}

export interface Status {
  state: RecorderState;
  elapsedSeconds: number;
  fps: number;
  quality: number;
  followMouse: boolean;
  muted: boolean;
  zoom: number;
  showKeys: Settings['showKeys'];
  showCamera: boolean;
  /** In decibels. */
  micGain: number;
  systemGain: number;
  droppedFrames: number;
  /** The file being written. */
  file: string | null;
  /** Of all the recording's files so far. */
  sizeBytes: number;
  /** Peak levels from 0 to 1; null without sound. */
  levels: { left: number; right: number } | null;
  warnings: string[];
}

export const toSeconds = (ms: number): number => Math.round(ms) / 1000;

export const publicFile = ({ path, sizeBytes, durationMs, frames }: RecordedFile): FileInfo => ({
  path,
  sizeBytes,
  durationSeconds: toSeconds(durationMs),
  frames,
});

export function publicStatus({ state, settings, status }: RecorderCore): Status {
  return {
    state,
    elapsedSeconds: toSeconds(status?.elapsedMs ?? 0),
    fps: Math.min(settings.fps, status?.slotRate ?? Infinity),
    quality: settings.quality,
    followMouse: settings.followMouse,
    muted: settings.mute,
    zoom: settings.zoom,
    showKeys: settings.showKeys,
    showCamera: settings.showCamera && hasCamera(settings),
    micGain: settings.micGain,
    systemGain: settings.systemGain,
    droppedFrames: status?.frames.dropped ?? 0,
    file: status?.file?.path ?? null,
    sizeBytes: status?.totalBytes ?? 0,
    levels: status?.sound ? { left: status.sound.left.level, right: status.sound.right.level } : null,
    warnings: status?.warnings ?? [],
  };
}
