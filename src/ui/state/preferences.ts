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
import { rectangle, type GivenRect } from '../../config/values.js';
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
  /** The stored masks that `--no-mask` has dropped for this run. */
  droppedMasks: readonly GivenRect[];
}

/** For how long a change holds: for every command, for later runs of the TUI, or for this run. */
type Scope = 'settings' | 'tui' | 'run';

interface Change {
  scope: Scope;
  applied: Partial<Settings>;
  stored: Partial<Settings>;
}

const PLACE_KEYS = ['area', 'monitor', 'window'];

/** A place on the demo picture must not crop later recordings of the real screen. */
const toStore = (changes: Partial<Settings>, { source }: Settings): Partial<Settings> =>
  Object.fromEntries(
    Object.entries(changes).filter(([key]) => !(isTestPattern(source) && PLACE_KEYS.includes(key))),
  );

const without = (masks: readonly GivenRect[] = [], others: readonly GivenRect[] = []): GivenRect[] =>
  masks.filter((mask) => !others.some((other) => rectangle.format(other) === rectangle.format(mask)));

/** Applies settings changes to the recorder and, once they are known to work, saves them. */
export class Preferences {
  #pending: Change[] = [];
  /** The last settings that the devices opened with. */
  #lastGood: Settings | undefined;
  /** Those that the user has taken off the list, until that is stored. */
  #removedMasks: GivenRect[] = [];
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
    if ('mask' in changes) this.#removedMasks.push(...without(this.recorder.settings.mask, changes.mask));
    this.recorder.update(changes);
    this.recorder.allowUnusedFlags();
    this.#pending.push({ scope, applied: changes, stored: withConflictsUnset(changes) });
    this.reopen();
  }

  /** Takes on the masks that another command has stored meanwhile. It throws if the settings file is now broken. */
  async addStoredMasks(): Promise<void> {
    if (!this.stores) return;
    const stored = await this.stores.settings.read();
    const { mask = [] } = this.recorder.settings;
    const added = without(stored.mask, [...mask, ...this.stores.droppedMasks, ...this.#removedMasks]);
    if (added.length === 0) return;
    this.recorder.update({ mask: [...mask, ...added] });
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
    this.#pending.at(-1)!.stored[key] = undefined;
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
      if (await this.#applyBatch(this.#pending.splice(0))) continue;
      for (const { applied } of this.#pending) this.recorder.update(applied);
      this.#needsReopen = true;
    }
    this.#running = undefined;
  }

  /** Returns false if it has put back the last good settings. Of a batch, only what is refused by itself is undone. */
  async #applyBatch(batch: readonly Change[]): Promise<boolean> {
    const { recorder, listener } = this;
    const { settings } = recorder;
    const error = await recorder.standBy().catch(toKrutError);
    if (error?.kind === 'usage' && this.#lastGood && batch.some(({ scope }) => scope !== 'run')) {
      recorder.update(this.#lastGood);
      // One that came in meanwhile may be the cause.
      const suspects = [...batch, ...this.#pending.splice(0)];
      if (suspects.length === 1) listener.refused(error);
      for (const change of suspects.length > 1 ? suspects : []) {
        recorder.update(change.applied);
        await this.#applyBatch([change]);
      }
      return false;
    }
    // `share` is a one-shot request for the dialog, so reset it once that is done.
    if (!error && settings.share !== 'last' && recorder.settings.share === settings.share)
      recorder.update({ share: 'last' });
    this.#lastGood = error ? undefined : { ...settings, share: 'last' };
    listener.opened(error ?? undefined);
    const storedFor = (wanted: Scope): Partial<Settings> =>
      toStore(
        Object.fromEntries(
          batch.flatMap(({ scope, stored }) => (scope === wanted ? Object.entries(stored) : [])),
        ),
        settings,
      );
    await this.#save(storedFor('settings'), storedFor('tui')).catch((cause: unknown) =>
      listener.refused(toKrutError(cause)),
    );
    return true;
  }

  async #save(forAll: Partial<Settings>, forTui: Partial<Settings>): Promise<void> {
    if (!this.stores) return;
    const { settings, state } = this.stores;
    if ('mask' in forAll) {
      // The file may have masks that the settings screen did not show.
      const kept = without((await settings.read()).mask, this.#removedMasks);
      const { mask = [] } = withMasksAdded({ mask: kept }, { mask: forAll.mask ?? [] });
      await settings.save({ ...forAll, mask: mask.length > 0 ? mask : undefined });
      this.#removedMasks = [];
    } else await settings.save(forAll);
    await state.forget(forAll);
    if (Object.keys(forTui).length > 0) await state.remember(forTui, await settings.read());
  }
}
