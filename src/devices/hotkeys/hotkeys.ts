/* What a way of getting desktop-wide keys gives. A hotkey is spelt as in the settings. */
import type { NAMED_KEYS } from '../../config/hotkey.js';

export interface Hotkeys {
  /** The hotkeys that work, each with the keys that the user must press for it. */
  held: Map<string, string>;
  /** Why the others do not. */
  faults: string[];
  /** What the user can do, where the desktop leaves the keys to its own settings. */
  advice?: string;
  close(): void | Promise<void>;
}

export type OnPress = (hotkey: string) => void;

export const heldByOthers = (hotkeys: readonly string[]): string[] =>
  hotkeys.length > 0
    ? [`Another program holds the hotkey${hotkeys.length > 1 ? 's' : ''} ${hotkeys.join(', ')}.`]
    : [];

export const noneHeld = (hotkeys: readonly string[]): Hotkeys => ({
  held: new Map(),
  faults: heldByOthers(hotkeys),
  close() {},
});

const KEYSYM_NAMES: Partial<Record<(typeof NAMED_KEYS)[number], string>> = {
  space: 'space',
  enter: 'Return',
  pageup: 'Prior',
  pagedown: 'Next',
};

/** A key's name in xkbcommon. */
export const keysymName = (key: string): string =>
  KEYSYM_NAMES[key as keyof typeof KEYSYM_NAMES] ??
  (key.length === 1 ? key : key[0]!.toUpperCase() + key.slice(1));
