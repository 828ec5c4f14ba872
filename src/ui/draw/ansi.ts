/**
 * The styles of live regions. Colours are named, to follow the theme, and are separate sequences, so that
 * `degrade` can strip them. `recolour` replaces those that the background would swallow.
 */
export const STYLES = {
  plain: '\x1b[0m',
  bold: '\x1b[0;1m',
  dim: '\x1b[0;2m',
  green: '\x1b[0m\x1b[32m',
  yellow: '\x1b[0m\x1b[33m',
  red: '\x1b[0m\x1b[31m',
  cyan: '\x1b[0m\x1b[36m',
  pointer: '\x1b[0;1m\x1b[33m',
  alarm: '\x1b[0;1;7m\x1b[31m',
};

const COLOURS = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];

/** Sets the colour that Ink knows by this name, and keeps the rest of the style. */
export const inColour = (name: string): string => `\x1b[${30 + COLOURS.indexOf(name)}m`;

/** Bold and inverse. The black background becomes the text's colour, which a light theme would leave white. */
export const HEADER_BAR = '\x1b[0;1;7m\x1b[40m';

export type Cell = readonly [text: string, style: keyof typeof STYLES];

/** As `Label` draws it. */
export const labelCell = (text: string, width = 0): Cell => [`${text.padEnd(width)} `, 'dim'];

export const joinCells = (cells: readonly Cell[]): string =>
  cells.map(([text, style], i) => (style === cells[i - 1]?.[1] ? '' : STYLES[style]) + text).join('');

/** Lines of `width` with one dim line of text in the middle. */
export function centredNote(text: string, width: number, height: number): string[] {
  const line = (' '.repeat(Math.max(0, (width - text.length) >> 1)) + text).padEnd(width).slice(0, width);
  return Array.from({ length: height }, (_, y) =>
    y === (height - 1) >> 1 ? STYLES.dim + line : ' '.repeat(width),
  );
}
