/* Scalefactor bands (4.5.4), and the order in which a frame's coefficients are stored (4.5.2.3.5). */
import { PACKET_SAMPLES } from './format.js';

export const SHORT_WINDOWS = 8;
export const SHORT_SAMPLES = PACKET_SAMPLES / SHORT_WINDOWS;
/** Short windows share their scalefactors in pairs. */
const GROUP_WINDOWS = 2;
/** Bands that start above this are not coded. */
const CUTOFF_HZ = 16_000;

/** The bands' widths from the lowest up, as WIDTHxCOUNT, for sample rates from `lowestRate` up. */
const WIDTHS = [
  {
    lowestRate: 32_000,
    // The tables for 32 kHz and the rates above it differ only past this.
    long: '4x10 8x7 12x4 16x2 20x2 24x2 28x2 32x19',
    short: '4x5 8x3 12x3 16x3',
  },
  {
    lowestRate: 22_050,
    long: '4x11 8x10 12x4 16x3 20x2 24x2 28x2 32 36x2 40 44 48 52x2 64x5',
    short: '4x7 8x3 12x2 16x2 20',
  },
  {
    lowestRate: 11_025,
    long: '8x11 12x9 16x4 20x3 24x2 28x2 32 36 40x2 44 48 52 56 60 64x3',
    short: '4x8 8x2 12x2 16 20x2',
  },
  {
    lowestRate: 8000,
    long: '12x13 16x7 20x4 24x3 28x2 32 36x2 40 44 48 52 56 60 64 80',
    short: '4x7 8x4 12 16 20x2',
  },
];

/** The coded bands of one kind of frame. A band's number is its group times `bandsPerGroup`, plus its place. */
export interface ScaleFactorBands {
  isShort: boolean;
  groups: number;
  bandsPerGroup: number;
  /** Where each band starts among the stored coefficients, and then where the last ends. */
  edges: number[];
  /** The lower edge of each band. */
  hertz: number[];
  /** For each stored coefficient, its place in the transform's output, which has one window after the other. */
  order: Uint16Array;
}

export function bandLayout(sampleRate: number, isShort: boolean): ScaleFactorBands {
  const row = WIDTHS.find(({ lowestRate }) => sampleRate >= lowestRate)!;
  const widths = (isShort ? row.short : row.long).split(' ').flatMap((run) => {
    const [width, count = 1] = run.split('x').map(Number);
    return Array<number>(count).fill(width!);
  });
  const [lines, windows, groups] = isShort
    ? [SHORT_SAMPLES, GROUP_WINDOWS, SHORT_WINDOWS / GROUP_WINDOWS]
    : [PACKET_SAMPLES, 1, 1];
  const [edges, hertz, order]: [number[], number[], number[]] = [[0], [], []];
  for (let group = 0; group < groups; group++) {
    let start = 0;
    for (const width of widths) {
      const lowestHz = (start * sampleRate) / 2 / lines;
      if (lowestHz >= CUTOFF_HZ) break;
      for (let window = group * windows; window < (group + 1) * windows; window++)
        for (let line = start; line < start + width; line++) order.push(window * lines + line);
      edges.push(order.length);
      hertz.push(lowestHz);
      start += width;
    }
  }
  return {
    isShort,
    groups,
    bandsPerGroup: hertz.length / groups,
    edges,
    hertz,
    order: Uint16Array.from(order),
  };
}
