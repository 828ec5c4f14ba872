import { HOTKEY_OPTIONS, optionOf, type HotkeyOption } from '../../../config/options.js';
import type { Settings } from '../../../config/settings.js';
import { grabHotkeys, noHotkeysAdvice } from '../../../devices/hotkeys/desktop-hotkeys.js';
import type { Hotkeys } from '../../../devices/hotkeys/hotkeys.js';
import { isTestPattern } from '../../../devices/screen/backends.js';

export const ASKING_FOR_HOTKEYS = 'The desktop may ask, this once, which hotkeys krut-tui is to have.';

/** Keeps the desktop-wide keys in step with the settings. */
export class HotkeyBinder {
  /** What the user can do where the desktop gives us none. */
  advice: string | undefined;
  #hotkeys: Hotkeys | undefined;
  #settings: Settings | undefined;
  #signature = '';
  #clashes: string[] = [];
  #pending = new AbortController();
  #queue = Promise.resolve();

  /** With `onAsk` the desktop may open a dialog, before which it is called. */
  constructor(
    private readonly onPress: (option: HotkeyOption) => void,
    private readonly onAsk?: () => void,
  ) {}

  get faults(): string[] {
    return [...(this.#hotkeys?.faults ?? []), ...this.#clashes];
  }

  /** What the user must press for it. Undefined if it does not work. */
  keysOf(option: HotkeyOption): string | undefined {
    return this.#settings && this.#hotkeys?.held.get(this.#settings[option]);
  }

  /** Resolves once they are taken, or known not to be. */
  bind(settings: Settings): Promise<void> {
    const signature = [
      isTestPattern(settings.source),
      settings.replay === undefined,
      ...HOTKEY_OPTIONS.map((option) => settings[option]),
    ].join();
    if (signature === this.#signature) return this.#queue;
    const closed = this.close();
    const { signal } = this.#pending;
    this.#signature = signature;
    return (this.#queue = closed.then(() =>
      isTestPattern(settings.source) ? undefined : this.#grab(settings, signal),
    ));
  }

  close(): Promise<void> {
    this.#pending.abort();
    this.#pending = new AbortController();
    this.#signature = '';
    return (this.#queue = this.#queue.then(async () => {
      await this.#hotkeys?.close();
      this.#hotkeys = this.advice = undefined;
      this.#clashes = [];
    }));
  }

  async #grab(settings: Settings, signal: AbortSignal): Promise<void> {
    const options = HOTKEY_OPTIONS.filter((option) => settings[option] !== 'none');
    const isNeeded = (option: HotkeyOption): boolean =>
      option !== 'hotkeyReplay' || settings.replay !== undefined;
    const optionOfKeys = (hotkey: string): HotkeyOption | undefined =>
      options.filter(isNeeded).find((option) => settings[option] === hotkey);
    const clashing = options.filter((option) => (optionOfKeys(settings[option]) ?? option) !== option);
    this.#clashes = clashing
      .filter(isNeeded)
      .map((option) => `The hotkey ${settings[option]} is set for two things.`);
    const shortcuts = options
      .filter((option) => !clashing.includes(option))
      .map((option) => ({
        id: option.replace('hotkey', '').toLowerCase(),
        hotkey: settings[option],
        description: optionOf(option).purpose!,
        isNeeded: isNeeded(option),
      }));
    if (shortcuts.length === 0 || signal.aborted) return;
    const onPress = (hotkey: string): void => {
      const option = optionOfKeys(hotkey);
      if (option) this.onPress(option);
    };
    const consent = { mayAsk: this.onAsk !== undefined, onAsk: () => this.onAsk?.(), signal };
    this.#settings = settings;
    // A desktop that fails to give them is treated as one that has none. The recorder reports a missing display.
    this.#hotkeys = await grabHotkeys(shortcuts, onPress, consent).catch(() => undefined);
    this.advice = this.#hotkeys ? this.#hotkeys.advice : noHotkeysAdvice();
  }
}
