import { once } from 'node:events';
import { rm } from 'node:fs/promises';
import { resolveSettings, type Settings } from '../../config/settings.js';
import { formatDuration } from '../../config/values.js';
import { SCREEN_BACKENDS } from '../../devices/screen/backends.js';
import { isInForeground } from '../../devices/system/processes/process-identity.js';
import { KrutError, toKrutError, usageError } from '../../messages/errors.js';
import { createRecorder } from '../../pipeline/create-recorder.js';
import { Journal } from '../../pipeline/files/journal.js';
import { isPipeName, isStdoutName } from '../../pipeline/files/pipe-name.js';
import { journalRecordings } from '../../pipeline/session/control/journal-entries.js';
import { acceptRemote } from '../../pipeline/session/control/remote.js';
import { Timer } from '../../pipeline/session/control/timer.js';
import type { RecorderCore } from '../../pipeline/session/recorder-core.js';
import type { Recording } from '../../pipeline/session/recording.js';
import type { Size } from '../../screen-data/geometry.js';
import { countDown } from '../countdown.js';
import { FilmedCommand } from '../filmed-command.js';
import { storedSettings, withSelection, type Invocation } from '../invocation.js';
import { progressBar } from '../progress-bar.js';
import { announce, followProgress, summarise, toJson } from '../record-report.js';
import { stopSignal } from '../signals.js';
import { printJson, printPath, tell, warn } from '../terminal.js';

export interface CommandOptions {
  /** The command to record. Empty if none was given. */
  command: string[];
  keep: 'always' | 'on-failure';
  virtual: Size | undefined;
}

const ON_VIRTUAL_DISPLAY: Partial<Settings> = {
  source: 'x11',
  monitor: undefined,
  area: undefined,
  video: true,
  minimise: false,
};

/** Waits for a stop, showing progress and saving the replay when asked. */
async function waitForStop(
  recorder: RecorderCore,
  finished: Promise<Recording>,
  flags: Partial<Settings>,
): Promise<Recording> {
  const progress = followProgress(recorder);
  const takesEnter = recorder.settings.replay !== undefined && isInForeground();
  const save = (): void => void recorder.saveReplay().catch((error: Error) => warn(error.message));
  if (recorder.settings.replay !== undefined) process.on('SIGUSR2', save);
  if (takesEnter) process.stdin.on('data', save).on('error', () => {});
  announce(recorder, flags, false);
  const recording = await finished;
  clearInterval(progress);
  if (takesEnter) process.stdin.pause();
  return recording;
}

/** Records for as long as the command runs. A recording that ends first does not end the command. */
async function recordCommand(
  recorder: RecorderCore,
  finished: Promise<Recording>,
  { command, keep }: CommandOptions,
): Promise<Recording> {
  const filmed = new FilmedCommand(command, recorder.pipe === '-');
  process.exitCode = await filmed.status;
  const { duration } = recorder.settings;
  if (duration !== undefined && !recorder.isLive && (await finished).status.elapsedMs >= duration)
    recorder.emit(
      'warning',
      `The recording reached its duration of ${formatDuration(duration)} before the command ended.`,
    );
  const isUnwanted = keep === 'on-failure' && process.exitCode === 0;
  try {
    await (isUnwanted ? recorder.abort() : recorder.stop());
  } finally {
    await filmed.close();
  }
  const recording = await finished;
  if (!isUnwanted) return recording;
  await Promise.all(recording.files.map(({ path }) => rm(path, { force: true })));
  return { ...recording, files: [] };
}

/** Throws if the recording does not begin. Later errors are returned in the result. */
async function run(
  invocation: Invocation,
  commandOptions: CommandOptions,
  signal: AbortSignal,
  onWarning: (text: string) => void,
): Promise<Recording> {
  const { flags } = invocation;
  // The stored source and area refer to the real desktop, and not to the Xvfb.
  const stored = { ...(await storedSettings(invocation)), ...(commandOptions.virtual && ON_VIRTUAL_DISPLAY) };
  const settings = await withSelection(resolveSettings(stored, flags), invocation.select, signal);
  const recorder = createRecorder(settings, {
    flags,
    isPrivateDisplay: commandOptions.virtual !== undefined,
  }).on('warning', onWarning);
  recorder.on('waiting', (text) => text && tell(text));
  journalRecordings(recorder, new Journal());
  if (settings.minimise) (await import('../minimised.js')).recordMinimised(recorder);
  recorder.on('exporting', progressBar('Exporting'));
  // Only a Ctrl+C after the export has begun cancels it: a double press to stop must not.
  recorder.once('exporting', () => stopSignal().addEventListener('abort', () => recorder.cancelExport()));
  if (settings.replay !== undefined) recorder.on('file', ({ path }) => tell(`Saved ${path}`));
  const timer = new Timer(recorder, false);
  const finished = once(recorder, 'finished').then(([recording]) => recording as Recording);
  let hasCommand = false;
  signal.addEventListener('abort', () => {
    timer.cancel();
    // A running command gets the signal itself, and its shutdown is recorded too.
    if (!hasCommand) void recorder.stop();
  });
  const closeRemote = await acceptRemote(
    {
      recorder,
      start: () =>
        Promise.reject(
          new KrutError(
            '"krut-tui record" makes one recording, and starts it by itself. Use the TUI to start on request.',
          ),
        ),
      cancelCountdown: () => timer.cancel(),
      change: (changes) => recorder.update(changes),
      snapshot: () => recorder.snapshot(),
    },
    onWarning,
  );

  try {
    const began = !signal.aborted && (await timer.start((startsAtMs) => void countDown(startsAtMs, signal)));
    if (!began) throw new KrutError('The start was cancelled, so nothing was recorded.');
    if (commandOptions.command.length === 0) return await waitForStop(recorder, finished, flags);
    await recorder.firstPicture();
    hasCommand = !signal.aborted && recorder.state !== 'failed';
    if (!hasCommand) return await finished;
    announce(recorder, flags, true);
    return await recordCommand(recorder, finished, commandOptions);
  } finally {
    await recorder.close();
    await closeRemote();
  }
}

function refuseWithVirtualDisplay({ flags, select }: Invocation): void {
  const { source = 'auto', video, minimise } = flags;
  const flag =
    (source !== 'auto' && !SCREEN_BACKENDS[source].readsX11 && `--source ${source}`) ||
    (video === false && '--no-video') ||
    (select && '--select') ||
    (minimise && '--minimise');
  if (flag)
    throw usageError(`${flag} does not work with the private screen of --virtual. Give only one of them.`);
}

function refuseWithPipe({ flags, json }: Invocation, { keep }: CommandOptions): void {
  if (json && isStdoutName(flags.output))
    throw usageError('--json and -o - both need the standard output. Leave out --json, or stream to a FIFO.');
  if (keep !== 'always' && isPipeName(flags.output))
    throw usageError('A stream cannot be taken back. Leave out --keep, or name a file.');
}

export async function record(invocation: Invocation, commandOptions: CommandOptions): Promise<void> {
  refuseWithPipe(invocation, commandOptions);
  if (commandOptions.virtual) refuseWithVirtualDisplay(invocation);
  const signal = stopSignal();
  const warnings = new Set<string>();
  const warnOnce = (text: string): void => {
    if (!warnings.has(text)) warn(text);
    warnings.add(text);
  };
  let closeDisplay;
  let recording;
  try {
    if (commandOptions.virtual) {
      const { openVirtualDisplay } = await import('../../devices/screen/x11/virtual-display.js');
      closeDisplay = await openVirtualDisplay(commandOptions.virtual);
    }
    recording = await run(invocation, commandOptions, signal, warnOnce);
  } catch (error) {
    if (invocation.json) printJson({ files: [], warnings: [...warnings], error: toKrutError(error).message });
    throw error;
  } finally {
    await closeDisplay?.();
  }
  summarise(recording);
  // With a command, stdout is the command's.
  if (invocation.json) printJson(toJson(recording, [...warnings]));
  else for (const { path } of recording.files) (commandOptions.command.length > 0 ? tell : printPath)(path);
  if (recording.error && !process.exitCode) throw recording.error;
  if (recording.error) tell(`krut-tui: ${recording.error.message}`);
}
