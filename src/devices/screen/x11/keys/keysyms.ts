/* What X11's keysyms stand for. The numbers are those of keysymdef.h and XF86keysym.h. */
import { readFileSync } from 'node:fs';
import { ACCENTS } from '../../../../screen-data/key-press.js';
import { lazy } from '../../../system/native/library.js';

const UNICODE_BASE = 0x1000000;
const FIRST_DEAD_KEY = 0xfe50;
const [F1, F35] = [0xffbe, 0xffe0];
/** From KP_Multiply to KP_9, and KP_Equal: each is its ASCII code above this. */
const KEYPAD_BASE = 0xff80;

/** Keys that play no part in typing. */
const COMMAND_KEYS: Record<number, string> = {
  0xff13: 'Pause',
  0xff14: 'Scroll Lock',
  0xff1b: 'Esc',
  0xff55: 'Page Up',
  0xff56: 'Page Down',
  0xff61: 'Print',
  0xff63: 'Insert',
  0xff67: 'Menu',
  0x1008ff11: 'Volume Down',
  0x1008ff12: 'Mute',
  0x1008ff13: 'Volume Up',
  0x1008ff14: 'Play',
  0x1008ff15: 'Stop',
  0x1008ff16: 'Previous',
  0x1008ff17: 'Next',
  0x1008ff26: 'Back',
  0x1008ff27: 'Forward',
};

/** The whole keypad is here, since a PIN that is typed with Num Lock off could be read from these names. */
const EDITING_KEYS: Record<number, string> = {
  0xfe20: 'Tab',
  0xff08: 'Backspace',
  0xff09: 'Tab',
  0xff0d: 'Enter',
  0xff20: 'Compose',
  0xff50: 'Home',
  0xff51: 'Left',
  0xff52: 'Up',
  0xff53: 'Right',
  0xff54: 'Down',
  0xff57: 'End',
  0xff7f: 'Num Lock',
  0xff8d: 'Enter',
  0xff95: 'Home',
  0xff96: 'Left',
  0xff97: 'Up',
  0xff98: 'Right',
  0xff99: 'Down',
  0xff9a: 'Page Up',
  0xff9b: 'Page Down',
  0xff9c: 'End',
  0xff9e: 'Insert',
  0xff9f: 'Delete',
  0xffe5: 'Caps Lock',
  0xffff: 'Delete',
};

const legacyCharacters = lazy(() => {
  // scripts/build-key-data.js writes it. The path is the same from src, which the tests import, and from dist.
  const file = new URL('../../../../../dist/data/keysyms.json', import.meta.url);
  return JSON.parse(readFileSync(file, 'utf8')) as Record<number, string>;
});

export const commandName = (keysym: number): string | undefined =>
  keysym >= F1 && keysym <= F35 ? `F${keysym - F1 + 1}` : COMMAND_KEYS[keysym];

export const editingName = (keysym: number): string | undefined => EDITING_KEYS[keysym];

export const accentOf = (keysym: number): string | undefined => [...ACCENTS.keys()][keysym - FIRST_DEAD_KEY];

export const isKeypadCharacter = (keysym: number): boolean =>
  (keysym >= 0xffaa && keysym <= 0xffb9) || keysym === 0xffbd;

/** Undefined unless the keysym types something that can be seen, or a space. */
export function characterOf(keysym: number): string | undefined {
  if (isKeypadCharacter(keysym)) return String.fromCodePoint(keysym - KEYPAD_BASE);
  const code = keysym <= 0xff ? keysym : keysym - UNICODE_BASE;
  const character = code >= 0 && code <= 0x10ffff ? String.fromCodePoint(code) : legacyCharacters()[keysym];
  return character && !/\p{C}/u.test(character) ? character : undefined;
}
