/* The output of `record`: start message, progress, summary and JSON. */
import { ALL_KEYS_WARNING } from '../config/options.js';
import type { Settings } from '../config/settings.js';
import { formatDuration } from '../config/values.js';
import { SCREEN_BACKENDS } from '../devices/screen/backends.js';
import { formatBytes, formatClock, formatRate, plural } from '../messages/text.js';
import { describePipe } from '../pipeline/files/pipe-target.js';
import { publicFile, toSeconds } from '../pipeline/session/public-status.js';
import type { RecorderCore } from '../pipeline/session/recorder-core.js';
import type { Recording } from '../pipeline/session/recording.js';
import { RateMeter } from '../pipeline/shared/time/rate-meter.js';
import { formatRect } from '../screen-data/geometry.js';
import { PROGRESS_EVERY_MS, showProgress, tell, warn } from './terminal.js';

export function announce(
  { status, settings, pipe }: RecorderCore,
  flags: Partial<Settings>,
  { hasCommand, stopKeys }: { hasCommand?: boolean; stopKeys?: string },
): void {
  if (!status) return;
  const { hasVideo, method, area, sound, file } = status;
  const audioText = sound ? `sound from ${sound.sources.join(' and ')}` : 'no sound';
  const isSilentByDefault = settings.audio === 'none' && flags.audio === undefined;
  tell(
    hasVideo
      ? `Recording ${formatRect(area)} of ${method} at ${formatRate(settings.fps)} fps, with ${audioText}.${isSilentByDefault ? ' It is silent unless you add --audio mic, system or both.' : ''}`
      : `Recording only ${audioText}.`,
  );
  if (settings.duration !== undefined && flags.duration === undefined)
    tell(
      `It stops after the stored duration of ${formatDuration(settings.duration)}. "krut-tui config reset duration" removes that.`,
    );
  if (settings.showKeys === 'all') warn(ALL_KEYS_WARNING);
  if (hasCommand) return;
  if (pipe) tell(`Streaming MP4 to ${describePipe(pipe)}. Press Ctrl+C to stop.`);
  else if (file) tell(`Writing ${file.path}. Press Ctrl+C to stop and save.`);
  else tell('Keeping a replay. Press Enter or send SIGUSR2 to save it, and Ctrl+C to save it and stop.');
  if (stopKeys) tell(`From any window, ${stopKeys} stops it.`);
}

export function followProgress(recorder: RecorderCore): NodeJS.Timeout {
  const meter = new RateMeter(2000);
  meter.add(0, 0);
  return setInterval(() => {
    if (!recorder.status || !recorder.isLive || !recorder.mayRedraw()) return;
    const { hasVideo, elapsedMs, onTime, onTimeAsOfMs, totalBytes, frames } = recorder.status;
    const fps = (meter.add(onTimeAsOfMs, onTime) ?? recorder.settings.fps).toFixed(0);
    const video = hasVideo ? `  ${fps} fps  ${frames.dropped} dropped` : '';
    showProgress(
      `${formatClock(elapsedMs)}  ${formatBytes(totalBytes)}${video}${recorder.state === 'paused' ? '  paused' : ''}`,
    );
  }, PROGRESS_EVERY_MS);
}

const lengthMs = ({ files, status }: Recording): number =>
  status.hasVideo && status.replayMs === undefined
    ? (status.frames.total * 1000) / status.fileFps
    : files.reduce((sum, { durationMs }) => sum + durationMs, 0);

/** Scripts depend on this shape: add to it, but never rename or remove. */
export function toJson(recording: Recording, warnings: readonly string[]): object {
  const { files, startedAt, status, error } = recording;
  return {
    files: files.map(publicFile),
    startedAt: startedAt.toISOString(),
    durationSeconds: toSeconds(lengthMs(recording)),
    source: status.source,
    ...status.outputSize,
    fps: status.hasVideo ? status.fileFps : 0,
    frames: status.frames,
    audio: status.sound?.sources ?? [],
    warnings,
    error: error?.message ?? null,
  };
}

export function summarise(recording: Recording): void {
  const { files, pipe, status } = recording;
  if (files.length === 0 && !pipe) return;
  const totalBytes = files.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0);
  const length = `${(lengthMs(recording) / 1000).toFixed(1)} s`;
  tell(
    pipe
      ? `Streamed ${length}, ${formatBytes(status.totalBytes)}.`
      : `Saved ${length} in ${plural(files.length, 'file')}, ${formatBytes(totalBytes)}.`,
  );
  const { dropped } = status.frames;
  const remedy = SCREEN_BACKENDS[status.source].slowRemedy ?? 'A lower --fps or a smaller area would help.';
  if (dropped > 0) tell(`Dropped ${plural(dropped, 'frame')}; the timing is still true. ${remedy}`);
}
