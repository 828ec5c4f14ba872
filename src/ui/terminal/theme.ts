/*
 * Keeps coloured text readable on the terminal's background. The interface names its colours as for a dark one, and
 * they are replaced here, on output.
 */
import type { Capabilities } from './capabilities.js';
import type { ScreenCell } from './cells.js';

export type Background = 'dark' | 'light' | 'unknown';

type Colour = 'red' | 'green' | 'yellow' | 'blue' | 'magenta' | 'cyan';
/** SGR parameters. An empty string is the terminal's own text colour. */
type Palette = Partial<Record<Colour, string>>;

const NAMES: Record<string, Colour> = {
  31: 'red',
  32: 'green',
  33: 'yellow',
  34: 'blue',
  35: 'magenta',
  36: 'cyan',
};

const fixed = (indices: Record<Colour, number>): Palette =>
  Object.fromEntries(Object.entries(indices).map(([name, index]) => [name, `38;5;${index}`]));

/** The user's own colours, but the bright ones for the two that are usually too dark. */
const ON_DARK: Palette = { red: '91', blue: '94' };
/** Themes leave the 256-colour palette alone. Each has a contrast of at least 4.5 with white. */
const ON_LIGHT = fixed({ red: 160, green: 28, yellow: 94, blue: 26, magenta: 127, cyan: 24 });
/** Each has a contrast of at least 4 with both white and black. */
const ON_EITHER = fixed({ red: 196, green: 28, yellow: 130, blue: 63, magenta: 164, cyan: 31 });
/** Of the 16, only red, blue and magenta are dark enough for white, and blue is too dark for black. */
const FEW_ON_LIGHT: Palette = { green: '', yellow: '35', cyan: '34' };
const FEW_ON_EITHER: Palette = { green: '', yellow: '35', blue: '', cyan: '' };

const PALETTES = {
  dark: { few: ON_DARK, many: ON_DARK },
  light: { few: FEW_ON_LIGHT, many: ON_LIGHT },
  unknown: { few: FEW_ON_EITHER, many: ON_EITHER },
};

/** A solid shape, such as a meter's bar, shows in a colour that is too pale for letters. */
const SOLID = /[■▀-█]/;

/** From the terminal's answer to OSC 11, such as `rgb:ffff/ffff/dddd`. */
export function backgroundOfColour(colour: string): Background {
  const channels = /rgba?:([\da-f]{1,4})\/([\da-f]{1,4})\/([\da-f]{1,4})/i.exec(colour)?.slice(1);
  if (!channels) return 'unknown';
  const [red, green, blue] = channels.map((digits) => parseInt(digits, 16) / (16 ** digits.length - 1));
  return 0.3 * red! + 0.59 * green! + 0.11 * blue! > 0.5 ? 'light' : 'dark';
}

/** For a terminal that does not answer. rxvt, Konsole and iTerm2 end `COLORFGBG` with the background's number. */
export function backgroundOfEnvironment({ COLORFGBG = '', TERM }: NodeJS.ProcessEnv): Background {
  const number = /;(\d|1[0-5])$/.exec(COLORFGBG)?.[1];
  if (number) return Number(number) === 7 || Number(number) > 8 ? 'light' : 'dark';
  return TERM === 'linux' ? 'dark' : 'unknown';
}

/** Changes `cells` in place. One with a background of its own, as in the header or a picture, stays as it is. */
export function recolour(
  cells: ScreenCell[],
  background: Background,
  { colourBits }: Capabilities,
): ScreenCell[] {
  const palette = PALETTES[background][colourBits > 4 ? 'many' : 'few'];
  for (const cell of cells) {
    const name = cell.style.background ? undefined : NAMES[cell.style.foreground];
    const foreground = name && palette[name];
    if (foreground === undefined || (foreground === '' && SOLID.test(cell.text))) continue;
    cell.style = { ...cell.style, foreground };
  }
  return cells;
}
