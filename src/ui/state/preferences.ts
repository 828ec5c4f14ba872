import { withConflictsUnset, type Settings } from '../../config/settings.js';
import type { SettingsStore } from '../../config/store/store.js';
import { toKrutError, type KrutError } from '../../messages/errors.js';
import type { RecorderCore } from '../../pipeline/session/recorder-core.js';
import { isTestPattern } from '../../pipeline/tools/desktop.js';

interface Listener {
  /** The devices were opened anew, or could not be. */
  opened(error: KrutError | undefined): void;
  /** A change was undone, or could not be stored. */
  refused(error: KrutError): void;
}

const PLACE_KEYS = ['area', 'monitor', 'window'];

/** A place on the demo picture must not crop later recordings of the real screen. */
const toStore = (changes: Partial<Settings>, { source }: Settings): Partial<Settings> =>
  Object.fromEntries(
    Object.entries(changes).filter(([key]) => !(isTestPattern(source) && PLACE_KEYS.includes(key))),
  );

/** Applies settings changes to the recorder and, once they are known to work, saves them to the store. */
export class Preferences {
  #pending: Partial<Settings> = {};
  /** The last settings that the devices opened with. */
  #lastGood: Settings | undefined;
  #needsReopen = false;
  #running: Promise<void> | undefined;

  constructor(
    private readonly recorder: RecorderCore,
    private readonly store: SettingsStore | undefined,
    private readonly listener: Listener,
  ) {}

  get busy(): boolean {
    return this.#running !== undefined;
  }

  /** A held key makes many changes. Those that arrive while the devices reopen are applied as one batch. */
  change(changes: Partial<Settings>, { stored = true } = {}): void {
    this.recorder.update(changes);
    if (stored) this.#pending = { ...this.#pending, ...withConflictsUnset(changes) };
    this.reopen();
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
    this.#pending = {};
    const error = await recorder.standBy().catch(toKrutError);
    if (error?.kind === 'usage' && this.#lastGood && Object.keys(changes).length > 0) {
      recorder.update(this.#lastGood);
      this.#pending = {};
      this.#needsReopen = true;
      return listener.refused(error);
    }
    // `share` is a one-shot request for the dialog, so reset it once that is done.
    if (!error && settings.share !== 'last' && recorder.settings.share === settings.share)
      recorder.update({ share: 'last' });
    this.#lastGood = error ? undefined : { ...settings, share: 'last' };
    listener.opened(error ?? undefined);
    await this.store
      ?.save(toStore(changes, settings))
      .catch((cause: unknown) => listener.refused(toKrutError(cause)));
  }
}
