import type { Point } from './geometry.js';

export const KEY_MODES = ['none', 'shortcuts', 'all'] as const;
export type KeyMode = (typeof KEY_MODES)[number];

/** A key as the caption names it, with its modifiers. */
export interface KeyPress {
  label: string;
  /**
   * `text` is a typed character, and `accent` a dead key that waits for one. `editing` is a key such as Backspace
   * or Enter, which is pressed while typing and so tells something of the text.
   */
  kind: 'shortcut' | 'editing' | 'text' | 'accent';
}

/** A part of the caption: a run of typed text, or a key that was pressed `count` times in a row. */
export interface CaptionItem extends KeyPress {
  count: number;
}

export const isShownIn = (mode: KeyMode, { kind }: KeyPress): boolean =>
  mode === 'all' || (mode === 'shortcuts' && kind === 'shortcut');

/** The label of each dead key, and the combining mark that it puts on the next letter. In the order of X11's keysyms. */
export const ACCENTS = new Map([
  ['`', '\u0300'],
  ['´', '\u0301'],
  ['^', '\u0302'],
  ['~', '\u0303'],
  ['¯', '\u0304'],
  ['˘', '\u0306'],
  ['˙', '\u0307'],
  ['¨', '\u0308'],
  ['˚', '\u030a'],
  ['˝', '\u030b'],
  ['ˇ', '\u030c'],
  ['¸', '\u0327'],
  ['˛', '\u0328'],
]);

/** A character or a whole text, in ems from the start of its baseline, with y downwards. */
export interface TextOutline {
  advance: number;
  outline: Point[][];
}
