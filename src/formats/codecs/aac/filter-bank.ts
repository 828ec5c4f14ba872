/* Window sequences and the transform into coefficients (4.6.11). Every window has the sine shape. */
import { SHORT_SAMPLES, SHORT_WINDOWS, type ScaleFactorBands } from './bands.js';
import { PACKET_SAMPLES } from './format.js';
import { Mdct } from './mdct.js';

/** window_sequence. */
export const SEQUENCE = { onlyLong: 0, longStart: 1, eightShort: 2, longStop: 3 } as const;
export type Sequence = (typeof SEQUENCE)[keyof typeof SEQUENCE];

export const WINDOW_SAMPLES = 2 * PACKET_SAMPLES;
/** Where in a frame the first short window starts. */
const SHORT_START = (PACKET_SAMPLES - SHORT_SAMPLES) / 2;
/** Decoders take coefficients to be those of 16-bit samples. */
const FULL_SCALE = 2 ** 15;

/** A window's slope must be as short as its neighbour's. */
export function sequenceBetween(wasShort: boolean, hasAttack: boolean, nextHasAttack: boolean): Sequence {
  if (hasAttack || (wasShort && nextHasAttack)) return SEQUENCE.eightShort;
  if (nextHasAttack) return SEQUENCE.longStart;
  return wasShort ? SEQUENCE.longStop : SEQUENCE.onlyLong;
}

/** A window of two halves of `half` samples, each with a slope of the given length in its middle. */
function sineWindow(half: number, rise: number, fall: number): Float64Array {
  const slope = (n: number, length: number): number =>
    Math.sin((Math.PI / 2) * Math.max(0, Math.min(1, (n + 0.5 - (half - length) / 2) / length)));
  return Float64Array.from(
    { length: 2 * half },
    (_, n) => FULL_SCALE * (n < half ? slope(n, rise) : slope(2 * half - 1 - n, fall)),
  );
}

export class FilterBank {
  readonly #long = new Mdct(PACKET_SAMPLES);
  readonly #short = new Mdct(SHORT_SAMPLES);
  /** By window_sequence. */
  readonly #windows = [
    sineWindow(PACKET_SAMPLES, PACKET_SAMPLES, PACKET_SAMPLES),
    sineWindow(PACKET_SAMPLES, PACKET_SAMPLES, SHORT_SAMPLES),
    sineWindow(SHORT_SAMPLES, SHORT_SAMPLES, SHORT_SAMPLES),
    sineWindow(PACKET_SAMPLES, SHORT_SAMPLES, PACKET_SAMPLES),
  ];
  readonly #output = new Float32Array(PACKET_SAMPLES);

  /** Transforms one channel's `WINDOW_SAMPLES` into `spectrum`, in the layout's order. */
  analyse(
    samples: Float32Array,
    sequence: Sequence,
    { order }: ScaleFactorBands,
    spectrum: Float32Array,
  ): void {
    const window = this.#windows[sequence]!;
    const output = this.#output;
    if (sequence !== SEQUENCE.eightShort) this.#long.transform(samples, 0, window, output, 0);
    else {
      for (let at = 0; at < SHORT_WINDOWS * SHORT_SAMPLES; at += SHORT_SAMPLES)
        this.#short.transform(samples, SHORT_START + at, window, output, at);
    }
    for (let i = 0; i < order.length; i++) spectrum[i] = output[order[i]!]!;
  }
}
