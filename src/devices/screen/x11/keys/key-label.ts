/* Names a key press, and tells shortcuts from typing. */
import type { KeyPress } from '../../../../screen-data/key-press.js';
import { MODIFIER_MASKS, qwertyCharacter } from '../keyboard.js';
import type { KeyMeaning } from './keymap.js';
import { accentOf, characterOf, commandName, editingName, isKeypadCharacter } from './keysyms.js';

const { ctrl, alt, shift, super: superKey } = MODIFIER_MASKS;
const MODIFIER_NAMES = [
  [ctrl, 'Ctrl'],
  [alt, 'Alt'],
  [superKey, 'Super'],
  [shift, 'Shift'],
] as const;
const CHORD_MODIFIERS = ctrl | alt | superKey;
/** Shift, Caps Lock and Num Lock. Any other modifier that chooses a character does the work of AltGr. */
const CASE_MODIFIERS = 0x13;

const withModifiers = (mods: number, name: string): string =>
  [...MODIFIER_NAMES.flatMap(([mask, modifier]) => (mods & mask ? modifier : [])), name].join('+');

/** ß and µ stay, since their capitals are SS and a Greek letter. */
const capital = (character: string): string => (/[ßµ]/.test(character) ? character : character.toUpperCase());

const isOtherScript = (character: string): boolean => /(?!\p{Script=Latin})[\p{L}\p{M}]/u.test(character);

const legendOf = (keysym: number): string | undefined => characterOf(keysym) ?? accentOf(keysym);

/** Programs take Ctrl with the Russian С as Ctrl+C, so a key of another script goes by its Latin legend. */
function chordLegend(keycode: number, { keysym, base, bases }: KeyMeaning): string | undefined {
  const own = legendOf(isKeypadCharacter(keysym) ? keysym : base);
  if (!own || !isOtherScript(own)) return own;
  return bases.map(legendOf).find((each) => each && !isOtherScript(each)) ?? qwertyCharacter(keycode) ?? own;
}

const chordName = (legend: string): string => (legend === ' ' ? 'Space' : capital(legend));

function describeCharacter(keycode: number, mods: number, meaning: KeyMeaning, typed: string): KeyPress {
  const { keysym, consumed, isCapitalised } = meaning;
  const chord = mods & CHORD_MODIFIERS & ~consumed;
  if (!chord) {
    return { kind: accentOf(keysym) ? 'accent' : 'text', label: isCapitalised ? capital(typed) : typed };
  }
  // A remote desktop on Windows sends Ctrl along with AltGr, so this may be typing too.
  if (consumed & ~CASE_MODIFIERS) return { kind: 'editing', label: withModifiers(chord, typed) };
  const name = chordName(chordLegend(keycode, meaning) ?? typed);
  return { kind: 'shortcut', label: withModifiers(mods, name) };
}

/** Undefined for a modifier, and for a key that has no name. */
export function describeKey(keycode: number, mods: number, meaning: KeyMeaning): KeyPress | undefined {
  const { keysym, base } = meaning;
  const typed = legendOf(keysym);
  if (typed) return describeCharacter(keycode, mods, meaning, typed);
  // With modifiers some keys give a keysym that nobody knows them by, as Ctrl+Alt+F1 gives Switch_VT_1.
  const named = [keysym, base].find((each) => commandName(each) ?? editingName(each));
  if (named === undefined) return undefined;
  const command = commandName(named);
  return {
    kind: command || mods & CHORD_MODIFIERS ? 'shortcut' : 'editing',
    label: withModifiers(mods, command ?? editingName(named)!),
  };
}
