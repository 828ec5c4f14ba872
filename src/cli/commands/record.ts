import { once } from 'node:events';
import { rm } from 'node:fs/promises';
import { HOTKEY_OPTIONS, optionName } from '../../config/options.js';
import { resolveSettings, type Settings } from '../../config/settings.js';
import { formatDuration } from '../../config/values.js';
import { SCREEN_BACKENDS } from '../../devices/screen/backends.js';
import { isInForeground } from '../../devices/system/processes/process-identity.js';
import { KrutError, toKrutError, usageError } from '../../messages/errors.js';
import { createRecorder } from '../../pipeline/create-recorder.js';
import { Journal } from '../../pipeline/files/journal.js';
import { isPipeName, isStdoutName } from '../../pipeline/files/pipe-name.js';
import { showIndicator } from '../../pipeline/session/control/indicator.js';
import { journalRecordings } from '../../pipeline/session/control/journal-entries.js';
import { acceptRemote, type Host } from '../../pipeline/session/control/remote.js';
import { START_CANCELLED, Timer } from '../../pipeline/session/control/timer.js';
import type { RecorderCore } from '../../pipeline/session/recorder-core.js';
import type { Recording } from '../../pipeline/session/recording.js';
import type { Size } from '../../screen-data/geometry.js';
import type { Background } from '../background.js';
import { clipboardForFlag } from '../clipboard-flag.js';
import { countDown } from '../countdown.js';
import { FilmedCommand } from '../filmed-command.js';
import { selectFor, storedSettings, type Invocation } from '../invocation.js';
import { progressBar } from '../progress-bar.js';
import { takeHotkeys } from '../record-hotkeys.js';
import { announce, followProgress, summarise, toJson } from '../record-report.js';
import { stopSignal } from '../signals.js';
import { printJson, printPath, tell, warn } from '../terminal.js';

export interface CommandOptions {
  /** The command to record. Empty if none was given. */
  command: string[];
  keep: 'always' | 'on-failure';
  virtual: Size | undefined;
  clipboard: boolean;
  /** Present if `toggle` has started it. */
  background: Background | undefined;
}

const ON_VIRTUAL_DISPLAY: Partial<Settings> = {
  source: 'x11',
  monitor: undefined,
  area: undefined,
  video: true,
  minimise: false,
};

/** Waits for a stop, showing progress and saving the replay when asked. */
async function waitForStop(recorder: RecorderCore, finished: Promise<Recording>): Promise<Recording> {
  const progress = followProgress(recorder);
  const takesEnter = recorder.settings.replay !== undefined && isInForeground();
  const save = (): void => void recorder.saveReplay().catch((error: Error) => warn(error.message));
  if (recorder.settings.replay !== undefined) process.on('SIGUSR2', save);
  if (takesEnter) process.stdin.on('data', save).on('error', () => {});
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
  if (duration !== undefined && !recorder.isLive && Math.ceil((await finished).status.elapsedMs) >= duration)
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

/** A recorder that reports to the terminal. */
async function recorderFor(
  invocation: Invocation,
  { virtual, background }: CommandOptions,
): Promise<RecorderCore> {
  const { flags } = invocation;
  // The stored source and area refer to the real desktop, and not to the Xvfb.
  const stored = { ...(await storedSettings(invocation)), ...(virtual && ON_VIRTUAL_DISPLAY) };
  const settings = resolveSettings(stored, flags);
  const recorder = createRecorder(settings, { flags, isPrivateDisplay: virtual !== undefined });
  recorder.on('waiting', (text) => text && tell(text));
  journalRecordings(recorder, new Journal());
  if (background || (process.env.WAYLAND_DISPLAY && !virtual)) showIndicator(recorder);
  recorder.on('exporting', progressBar('Exporting'));
  // Only a Ctrl+C after the export has begun cancels it: a double press to stop must not.
  recorder.once('exporting', () => stopSignal().addEventListener('abort', () => recorder.cancelExport()));
  if (settings.replay !== undefined) recorder.on('file', ({ path }) => tell(`Saved ${path}`));
  return recorder;
}

/** Ctrl+C cannot reach a minimised terminal, so the other ways to stop are told first. */
async function minimiseForTake(recorder: RecorderCore, stopKeys: string | undefined): Promise<void> {
  const { OwnTerminal } = await import('../../pipeline/session/control/own-terminal.js');
  const text = `Minimising this terminal. To stop, ${stopKeys ? `press ${stopKeys} or ` : ''}run "krut-tui ctl stop".`;
  recorder.hooks = new OwnTerminal(recorder, { onMinimising: () => tell(text) });
}

/** How `ctl`, `toggle` and the hotkeys drive `record`. */
function hostOf(recorder: RecorderCore, { command, background }: CommandOptions, cancel: () => void): Host {
  let hasBegun = false;
  recorder.on('state', () => (hasBegun ||= recorder.isLive));
  return {
    recorder,
    // A key that is meant for takes must not end a test's film, a replay, or the wait for a start time.
    get role() {
      if (background) return recorder.isLive || !hasBegun ? 'background' : undefined;
      return recorder.isLive && command.length === 0 && recorder.settings.replay === undefined
        ? 'take'
        : undefined;
    },
    start: () =>
      Promise.reject(
        new KrutError(
          '"krut-tui record" makes one recording, and starts it by itself. Use the TUI to start on request.',
        ),
      ),
    cancelCountdown: () => !hasBegun && (cancel(), true),
    change: (changes) => recorder.update(changes),
    snapshot: () => recorder.snapshot(),
  };
}

/** Throws if the recording does not begin. Later errors are returned in the result. */
async function run(
  invocation: Invocation,
  commandOptions: CommandOptions,
  stop: AbortSignal,
  onWarning: (text: string) => void,
): Promise<Recording> {
  const { flags } = invocation;
  const { command, virtual, background } = commandOptions;
  const recorder = (await recorderFor(invocation, commandOptions)).on('warning', onWarning);
  const timer = new Timer(recorder, false);
  const finished = once(recorder, 'finished').then(([recording]) => recording as Recording);
  const cancelled = new AbortController();
  const signal = AbortSignal.any([stop, cancelled.signal]);
  let hasCommand = false;
  signal.addEventListener('abort', () => {
    timer.cancel();
    // A running command gets the signal itself, and its shutdown is recorded too.
    if (!hasCommand) void (cancelled.signal.aborted ? recorder.abort() : recorder.stop());
  });
  const host = hostOf(recorder, commandOptions, () => cancelled.abort());
  const closeRemote = await acceptRemote(host, onWarning);
  let hotkeys;
  try {
    await background?.serving(() => cancelled.abort());
    const isInteractive = command.length === 0 && isInForeground();
    if (!virtual) hotkeys = await takeHotkeys(host, flags, { isInteractive, signal, warn: onWarning });
    const stopKeys = hotkeys?.keysOf('hotkeyRecord');
    if (recorder.settings.minimise && !background) await minimiseForTake(recorder, stopKeys);
    if (invocation.select) await selectFor(recorder, signal);
    await background?.beforeStart(recorder);
    const began = !signal.aborted && (await timer.start((startsAtMs) => void countDown(startsAtMs, signal)));
    if (!began || cancelled.signal.aborted) throw new KrutError(START_CANCELLED);
    background?.started(recorder);
    if (command.length === 0) {
      announce(recorder, flags, { stopKeys });
      return await waitForStop(recorder, finished);
    }
    await recorder.firstPicture();
    hasCommand = !signal.aborted && recorder.state !== 'failed';
    if (!hasCommand) return await finished;
    announce(recorder, flags, { hasCommand });
    return await recordCommand(recorder, finished, commandOptions);
  } finally {
    await Promise.all([recorder.close(), hotkeys?.close()]);
    await closeRemote();
  }
}

function refuseWithVirtualDisplay({ flags, select }: Invocation): void {
  const { source = 'auto', video, minimise } = flags;
  const hotkey = HOTKEY_OPTIONS.find((option) => (flags[option] ?? 'none') !== 'none');
  const flag =
    (source !== 'auto' && !SCREEN_BACKENDS[source].readsX11 && `--source ${source}`) ||
    (video === false && '--no-video') ||
    (select && '--select') ||
    (minimise && '--minimise') ||
    (hotkey && `--${optionName(hotkey)}`);
  if (flag)
    throw usageError(`${flag} does not work with the private screen of --virtual. Give only one of them.`);
}

function refuseWithPipe({ flags, json }: Invocation, { keep, clipboard }: CommandOptions): void {
  if (json && isStdoutName(flags.output))
    throw usageError('--json and -o - both need the standard output. Leave out --json, or stream to a FIFO.');
  if (keep !== 'always' && isPipeName(flags.output))
    throw usageError('A stream cannot be taken back. Leave out --keep, or name a file.');
  if (clipboard && isPipeName(flags.output))
    throw usageError('A stream leaves no file to copy. Leave out --clipboard, or name a file.');
}

export async function record(invocation: Invocation, commandOptions: CommandOptions): Promise<void> {
  refuseWithPipe(invocation, commandOptions);
  if (commandOptions.virtual) refuseWithVirtualDisplay(invocation);
  const signal = stopSignal();
  const warnings = new Set<string>();
  const warnOnce = (text: string): void => {
    if (warnings.has(text)) return;
    warnings.add(text);
    warn(text);
    commandOptions.background?.warn(text);
  };
  let copy;
  let display;
  let recording;
  try {
    // This comes first, since a virtual display takes the place of the user's own.
    if (commandOptions.clipboard) copy = await clipboardForFlag();
    if (commandOptions.virtual) {
      const { startVirtualDisplay } = await import('../../devices/screen/x11/virtual-display.js');
      display = await startVirtualDisplay(commandOptions.virtual);
      Object.assign(process.env, display.env);
      delete process.env.WAYLAND_DISPLAY;
    }
    recording = await run(invocation, commandOptions, signal, warnOnce);
  } catch (error) {
    await commandOptions.background?.failed(error);
    if (invocation.json) printJson({ files: [], warnings: [...warnings], error: toKrutError(error).message });
    throw error;
  } finally {
    await display?.close();
  }
  if (commandOptions.command.length > 0 && recording.files.length > 0) {
    const { flatFilmWarning } = await import('../../pipeline/tools/flat-film.js');
    const warning = await flatFilmWarning(recording.files.map(({ path }) => path));
    if (warning) warnOnce(warning);
  }
  summarise(recording);
  const copyFault = await copy?.(recording.files.map(({ path }) => path));
  if (copyFault && recording.error) warnOnce(copyFault.message);
  else if (copyFault) recording = { ...recording, error: copyFault };
  await commandOptions.background?.finished(recording);
  // With a command, stdout is the command's.
  if (invocation.json) printJson(toJson(recording, [...warnings]));
  else for (const { path } of recording.files) (commandOptions.command.length > 0 ? tell : printPath)(path);
  if (recording.error && !process.exitCode) throw recording.error;
  if (recording.error) tell(`krut-tui: ${recording.error.message}`);
}
