import { once } from 'node:events';
import { KrutError, toKrutError } from '../config/errors.js';
import { formatRect } from '../config/geometry.js';
import type { Settings } from '../config/settings.js';
import { formatBytes, formatClock, formatRate, plural } from '../config/text.js';
import { Journal } from '../pipeline/journal.js';
import { RateMeter } from '../pipeline/rate-meter.js';
import { Recorder, type Recording } from '../pipeline/recorder.js';
import type { CaptureStatus } from '../pipeline/status.js';
import { Timer } from '../pipeline/timer.js';
import { countDown } from './countdown.js';
import { settingsFor, type Invocation } from './invocation.js';
import { progressBar } from './progress-bar.js';
import { stopSignal } from './signals.js';
import { printJson, printPath, PROGRESS_EVERY_MS, showProgress, tell, warn } from './terminal.js';

function announce({ hasVideo, method, area, sound, file }: CaptureStatus, { fps }: Settings): void {
  const heard = sound ? `sound from ${sound.sources.join(' and ')}` : 'no sound';
  if (!hasVideo) tell(`Recording only ${heard}.`);
  else tell(`Recording ${formatRect(area)} of ${method} at ${formatRate(fps)} fps, with ${heard}.`);
  if (file) tell(`Writing ${file.path}. Press Ctrl+C to stop and save.`);
  else tell(`Keeping a replay. Press Enter or send SIGUSR2 to save it, and Ctrl+C to save it and stop.`);
}

function followProgress(recorder: Recorder): NodeJS.Timeout {
  const meter = new RateMeter(2000);
  meter.add(0, 0);
  return setInterval(() => {
    if (!recorder.status || recorder.state === 'finishing') return;
    const { elapsedMs, looks, lookedMs, totalBytes, frames } = recorder.status;
    const fps = (meter.add(lookedMs, looks) ?? recorder.settings.fps).toFixed(0);
    const video = recorder.status.hasVideo ? `  ${fps} fps  ${frames.dropped} dropped` : '';
    showProgress(`${formatClock(elapsedMs)}  ${formatBytes(totalBytes)}${video}`);
  }, PROGRESS_EVERY_MS);
}

const seconds = (ms: number): number => Math.round(ms) / 1000;

const lengthMs = ({ files, status }: Recording): number =>
  status.hasVideo
    ? (status.frames.total * 1000) / status.fileFps
    : files.reduce((sum, { durationMs }) => sum + durationMs, 0);

/** Scripts depend on this shape: add to it, but never rename or remove. */
function toJson(recording: Recording, warnings: readonly string[]): object {
  const { files, startedAt, status, error } = recording;
  return {
    files: files.map(({ path, sizeBytes, durationMs, frames }) => ({
      path,
      sizeBytes,
      durationSeconds: seconds(durationMs),
      frames,
    })),
    startedAt: startedAt.toISOString(),
    durationSeconds: seconds(lengthMs(recording)),
    source: status.source,
    ...status.outputSize,
    fps: status.hasVideo ? status.fileFps : 0,
    frames: status.frames,
    audio: status.sound?.sources ?? [],
    warnings,
    error: error?.message ?? null,
  };
}

function summarise(recording: Recording): void {
  const { files } = recording;
  const { frames } = recording.status;
  const totalBytes = files.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0);
  if (files.length === 0) return;
  tell(
    `Saved ${(lengthMs(recording) / 1000).toFixed(1)} s in ${plural(files.length, 'file')}, ${formatBytes(totalBytes)}.`,
  );
  if (frames.dropped > 0)
    tell(
      `Dropped ${plural(frames.dropped, 'frame')}; the timing is still true. A lower --fps or a smaller area would help.`,
    );
}

/** Returns a function that stops listening. */
function saveReplayOnRequest(recorder: Recorder): () => void {
  const save = (): void => recorder.saveReplay();
  recorder.on('file', ({ path }) => tell(`Saved ${path}`));
  process.on('SIGUSR2', save);
  if (!process.stdin.isTTY) return () => {};
  process.stdin.on('data', save).on('error', () => {});
  return () => process.stdin.pause();
}

/** Throws if the recording does not begin. What goes wrong later is in the result. */
async function run(invocation: Invocation, onWarning: (text: string) => void): Promise<Recording> {
  const signal = stopSignal();
  const settings = await settingsFor(invocation, signal, onWarning);
  const recorder = new Recorder(settings, { requiredAudio: invocation.flags.audio }).on('warning', onWarning);
  new Journal().watch(recorder);
  recorder.on('exporting', progressBar('Exporting'));
  // Only a Ctrl+C after the export has begun cancels it: a double press to stop must not.
  recorder.once('exporting', () => stopSignal().addEventListener('abort', () => recorder.cancelExport()));
  const stopListening = settings.replay === undefined ? undefined : saveReplayOnRequest(recorder);
  const timer = new Timer(recorder, false);
  const finished = once(recorder, 'finished') as Promise<[Recording]>;
  signal.addEventListener('abort', () => {
    timer.cancel();
    void recorder.stop();
  });

  let progress;
  try {
    const began = !signal.aborted && (await timer.start((startsAtMs) => void countDown(startsAtMs, signal)));
    if (!began) throw new KrutError('The start was cancelled, so nothing was recorded.');
    if (recorder.status) announce(recorder.status, settings);
    progress = followProgress(recorder);
    return (await finished)[0];
  } finally {
    clearInterval(progress);
    stopListening?.();
    await recorder.close();
  }
}

export async function record(invocation: Invocation): Promise<void> {
  const warnings = new Set<string>();
  const warnOnce = (text: string): void => {
    if (!warnings.has(text)) warn(text);
    warnings.add(text);
  };
  const recording = await run(invocation, warnOnce).catch((error: unknown) => {
    if (invocation.json) printJson({ files: [], warnings: [...warnings], error: toKrutError(error).message });
    throw error;
  });
  summarise(recording);
  if (invocation.json) printJson(toJson(recording, [...warnings]));
  else for (const { path } of recording.files) printPath(path);
  if (recording.error) throw recording.error;
}
