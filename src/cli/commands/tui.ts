import { DEFAULT_SETTINGS, mergeSettings, type Settings } from '../../config/settings.js';
import { SettingsStore } from '../../config/store/store.js';
import { toKrutError, usageError } from '../../messages/errors.js';
import { createRecorder } from '../../pipeline/create-recorder.js';
import { Journal } from '../../pipeline/files/journal.js';
import { journalRecordings } from '../../pipeline/session/control/journal-entries.js';
import { OwnTerminal } from '../../pipeline/session/control/own-terminal.js';
import { PLAIN_TITLE } from '../../pipeline/shared/state/own-terminal.js';
import { withSelection, type Invocation } from '../invocation.js';
import { stopSignal } from '../signals.js';
import { printPath } from '../terminal.js';

/** chalk reads the environment once, as it loads. Programs that we start must see it unchanged. */
async function loadInterface() {
  const saved = process.env.FORCE_COLOR;
  // Colour is always generated; `Display` strips what the terminal does not support.
  process.env.FORCE_COLOR = '1';
  try {
    return await import('../../ui/run.js');
  } finally {
    if (saved === undefined) delete process.env.FORCE_COLOR;
    else process.env.FORCE_COLOR = saved;
  }
}

/** With a broken settings file the TUI still opens, but never writes to that file. */
function readStore(useConfig: boolean): {
  store?: SettingsStore;
  stored: Partial<Settings>;
  warning?: string;
} {
  if (!useConfig) return { stored: {} };
  const store = new SettingsStore();
  try {
    const { settings, warnings } = store.read();
    return { store, stored: settings, warning: warnings.join(' ') };
  } catch (error) {
    return { stored: {}, warning: `${toKrutError(error).message} Until then no change is stored.` };
  }
}

export async function tui({ flags, useConfig, select }: Invocation): Promise<void> {
  if (!process.stdin.isTTY || !process.stdout.isTTY || process.env.TERM === 'dumb') {
    throw usageError(
      'The interactive recorder needs a terminal. To record without one, use "krut-tui record".',
    );
  }
  const signal = stopSignal();
  const { store, stored, warning } = readStore(useConfig);
  const settings = await withSelection(
    mergeSettings(mergeSettings(DEFAULT_SETTINGS, stored), flags),
    select,
    signal,
  );
  const recorder = createRecorder(settings, {
    requiredAudio: flags.audio,
    requiredCamera: flags.camera,
    isFpsGiven: flags.fps !== undefined,
    fpsHeadroom: true,
    keepsShare: true,
    preferredCodec: 'h264',
  });
  recorder.hooks = new OwnTerminal(recorder, { title: PLAIN_TITLE });
  const journal = new Journal();
  journalRecordings(recorder, journal);
  const { runInterface } = await loadInterface();
  const { paths, error } = await runInterface({
    recorder,
    store,
    warning,
    signal,
    cutOffFiles: journal.cutOffFiles(),
  });
  paths.forEach(printPath);
  if (error) throw error;
}
