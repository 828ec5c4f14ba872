const BARS = '▁▂▃▄▅▆▇';

/** The last `width` values, each from 0 to 1. */
export const sparkline = (values: readonly number[], width: number): string =>
  (width > 0 ? values.slice(-width) : [])
    .map((value) => BARS[Math.round(Math.min(1, value) * (BARS.length - 1))])
    .join('');

const LARGE = [
  '█▀█|▀█ |▀▀█|▀▀█|█ █|█▀▀|█▀▀|▀▀█|█▀█|█▀█|▄',
  '█ █| █ |█▀▀| ▀█|▀▀█|▀▀█|█▀█|  █|█▀█|▀▀█|▄',
  '▀▀▀|▀▀▀|▀▀▀|▀▀▀|  ▀|▀▀▀|▀▀▀|  ▀|▀▀▀|▀▀▀| ',
].map((line) => line.split('|'));

/** Digits and colons, three lines high. */
export const largeFigures = (text: string): string[] =>
  LARGE.map((shapes) => [...text].map((figure) => shapes['0123456789:'.indexOf(figure)]).join(' '));
