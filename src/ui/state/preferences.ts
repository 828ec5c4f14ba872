import type { OptionKey } from '../../config/options.js';
import {
  mergeSettings,
  TUI_DEFAULTS,
  withConflictsUnset,
  withMasksAdded,
  type Settings,
} from '../../config/settings.js';
import type { SettingsStore } from '../../config/store/store.js';
import type { TuiState } from '../../config/store/tui-state.js';
import { toKrutError, type KrutError } from '../../messages/errors.js';
import { refuseClashingFlags } from '../../pipeline/session/plan/plan.js';
import type { RecorderCore } from '../../pipeline/session/recorder-core.js';
import { isTestPattern } from '../../pipeline/tools/desktop.js';

interface Listener {
  /** The devices were opened anew, or could not be. */
  opened(error: KrutError | undefined): void;
  /** A change was undone, or could not be stored. */
  refused(error: KrutError): void;
}

/** Where changes are kept: what every command starts from, and what only the TUI does. */
export interface Stores {
  settings: SettingsStore;
  state: TuiState;
}

/** For how long a change holds: for every command, for later runs of the TUI, or for this run. */
type Scope = 'settings' | 'tui' | 'run';

type Pending = Record<Exclude<Scope, 'run'>, Partial<Settings>>;

const PLACE_KEYS = ['area', 'monitor', 'window'];

/** A place on the demo picture must not crop later recordings of the real screen. */
const toStore = (changes: Partial<Settings>, { source }: Settings): Partial<Settings> =>
  Object.fromEntries(
    Object.entries(changes).filter(([key]) => !(isTestPattern(source) && PLACE_KEYS.includes(key))),
  );

/** Applies settings changes to the recorder and, once they are known to work, saves them. */
export class Preferences {
  #pending: Pending = { settings: {}, tui: {} };
  /** The last settings that the devices opened with. */
  #lastGood: Settings | undefined;
  #needsReopen = false;
  #running: Promise<void> | undefined;

  constructor(
    private readonly recorder: RecorderCore,
    private readonly stores: Stores | undefined,
    private readonly listener: Listener,
  ) {}

  get busy(): boolean {
    return this.#running !== undefined;
  }

  /** A held key makes many changes. Those that arrive while the devices reopen are applied as one batch. */
  change(changes: Partial<Settings>, scope: Scope = 'tui'): void {
    this.recorder.update(changes);
    this.recorder.allowUnusedFlags();
    if (scope !== 'run') Object.assign(this.#pending[scope], withConflictsUnset(changes));
    this.reopen();
  }

  /** Applies the flags of one take, or throws as `record` would. Returns a function that puts back what was there. */
  override(flags: Partial<Settings>): (() => void) | undefined {
    const keys = Object.keys(withConflictsUnset(flags)) as OptionKey[];
    if (keys.length === 0) return undefined;
    const before = this.recorder.settings;
    const changes = withMasksAdded(before, flags);
    refuseClashingFlags(mergeSettings(before, changes), changes);
    this.recorder.update(changes);
    const undoFlags = this.recorder.useFlags(changes);
    return () => {
      undoFlags();
      this.recorder.update(Object.fromEntries(keys.map((key) => [key, before[key]])));
      this.reopen();
    };
  }

  /** Puts an option back to its default, and stores no value for it, since the TUI's default may not be `record`'s. */
  reset(key: OptionKey): void {
    this.change({ [key]: TUI_DEFAULTS[key] }, 'settings');
    this.#pending.settings[key] = undefined;
  }

  reopen(): void {
    this.#needsReopen = true;
    this.#running ??= this.#applyPending();
  }

  async settled(): Promise<void> {
    await this.#running;
  }

  async #applyPending(): Promise<void> {
    while (this.#needsReopen) {
      // Keys that arrived together go in one batch.
      await Promise.resolve();
      this.#needsReopen = false;
      await this.#applyBatch();
    }
    this.#running = undefined;
  }

  async #applyBatch(): Promise<void> {
    const { recorder, listener } = this;
    const [changes, settings] = [this.#pending, recorder.settings];
    this.#pending = { settings: {}, tui: {} };
    const error = await recorder.standBy().catch(toKrutError);
    if (
      error?.kind === 'usage' &&
      this.#lastGood &&
      Object.keys({ ...changes.settings, ...changes.tui }).length > 0
    ) {
      recorder.update(this.#lastGood);
      this.#pending = { settings: {}, tui: {} };
      this.#needsReopen = true;
      return listener.refused(error);
    }
    // `share` is a one-shot request for the dialog, so reset it once that is done.
    if (!error && settings.share !== 'last' && recorder.settings.share === settings.share)
      recorder.update({ share: 'last' });
    this.#lastGood = error ? undefined : { ...settings, share: 'last' };
    listener.opened(error ?? undefined);
    await this.#save(toStore(changes.settings, settings), toStore(changes.tui, settings)).catch(
      (cause: unknown) => listener.refused(toKrutError(cause)),
    );
  }

  async #save(forAll: Partial<Settings>, forTui: Partial<Settings>): Promise<void> {
    if (!this.stores) return;
    const { settings, state } = this.stores;
    await settings.save(forAll);
    await state.forget(forAll);
    if (Object.keys(forTui).length > 0) await state.remember(forTui, await settings.read());
  }
}
