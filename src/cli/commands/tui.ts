import { resolveSettings, TUI_DEFAULTS } from '../../config/settings.js';
import { SettingsStore } from '../../config/store/store.js';
import { TuiState } from '../../config/store/tui-state.js';
import { usageError } from '../../messages/errors.js';
import { createRecorder } from '../../pipeline/create-recorder.js';
import { Journal } from '../../pipeline/files/journal.js';
import { showIndicator } from '../../pipeline/session/control/indicator.js';
import { journalRecordings } from '../../pipeline/session/control/journal-entries.js';
import { OwnTerminal } from '../../pipeline/session/control/own-terminal.js';
import { refuseClashingFlags } from '../../pipeline/session/plan/plan.js';
import { PLAIN_TITLE } from '../../pipeline/shared/state/own-terminal.js';
import { selectFor, storedSettings, type Invocation } from '../invocation.js';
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

export async function tui(invocation: Invocation): Promise<void> {
  if (!process.stdin.isTTY || !process.stdout.isTTY || process.env.TERM === 'dumb') {
    throw usageError(
      'The interactive recorder needs a terminal. To record without one, use "krut-tui record".',
    );
  }
  const signal = stopSignal();
  const { flags, useConfig, dropsStoredMasks, select } = invocation;
  const stored = await storedSettings(invocation);
  const store = new SettingsStore();
  const droppedMasks = (useConfig && dropsStoredMasks && (await store.read()).mask) || [];
  const stores = useConfig ? { settings: store, state: new TuiState(), droppedMasks } : undefined;
  const remembered = { ...stored, ...(await stores?.state.read(stored)) };
  const settings = resolveSettings(remembered, flags, TUI_DEFAULTS);
  // The other faults are shown in the interface, where they can be mended.
  refuseClashingFlags(settings, flags);
  const recorder = createRecorder(settings, { flags, fpsHeadroom: true, keepsShare: true });
  if (select)
    await selectFor(recorder, signal).catch(async (error: unknown) => {
      await recorder.close();
      throw error;
    });
  if (process.env.WAYLAND_DISPLAY) showIndicator(recorder);
  recorder.hooks = new OwnTerminal(recorder, { title: PLAIN_TITLE });
  const journal = new Journal();
  journalRecordings(recorder, journal);
  const { runInterface } = await loadInterface();
  const { paths, error } = await runInterface({
    recorder,
    stores,
    signal,
    cutOffFiles: journal.cutOffFiles(),
  });
  paths.forEach(printPath);
  if (error) throw error;
}
