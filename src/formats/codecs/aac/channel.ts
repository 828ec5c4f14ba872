/* One channel of a frame: its coefficients, the noise that each band can hide, and their quantisation (4.6.1, 4.6.2). */
import { SHORT_SAMPLES, type ScaleFactorBands } from './bands.js';
import { PACKET_SAMPLES } from './format.js';

export const MAX_BANDS = 64;
const SCALEFACTOR_OFFSET = 100;
export const MAX_SCALEFACTOR_STEP = 60;
const MAX_QUANTISED = 8191;
/** Rounds down more often than to the nearest, which gives the least error after the power law. */
const ROUNDING = 0.4054;

/** Noise stays this far below a band's level at 0 Hz. It comes a decibel nearer for each `HZ_PER_DB`. */
const SIGNAL_TO_NOISE_DB = 27;
const HZ_PER_DB = 1000;
/** The share of a band's masking that reaches the band above it, and the one below. */
const SPREAD_UP = 0.1;
const SPREAD_DOWN = 0.02;
/** Noise of this power, in 16-bit steps, is always allowed. It is 84 dB below full scale. */
const NOISE_FLOOR = 4;

export class Channel {
  readonly spectrum = new Float32Array(PACKET_SAMPLES);
  /** Each band's mean square root of magnitude. Its fourth power is a level that discounts tones, which mask little. */
  readonly meanRoots = new Float64Array(MAX_BANDS);
  /** The noise power that each coefficient of a band may have. */
  readonly allowedNoise = new Float64Array(MAX_BANDS);
  readonly scalefactors = new Int32Array(MAX_BANDS);
  readonly quantised = new Int32Array(PACKET_SAMPLES);
  /** Each band's largest quantised magnitude. */
  readonly largest = new Int32Array(MAX_BANDS);
  /** Magnitudes to the power of 3/4, and the largest in each band. */
  readonly #powers = new Float32Array(PACKET_SAMPLES);
  readonly #peaks = new Float64Array(MAX_BANDS);

  /** Call it whenever a band's coefficients have changed. */
  measure({ edges }: ScaleFactorBands, band: number): void {
    const { spectrum } = this;
    const powers = this.#powers;
    const end = edges[band + 1]!;
    let sum = 0;
    let peak = 0;
    for (let i = edges[band]!; i < end; i++) {
      const root = Math.sqrt(Math.abs(spectrum[i]!));
      const power = root * Math.sqrt(root);
      powers[i] = power;
      sum += root;
      if (power > peak) peak = power;
    }
    this.meanRoots[band] = sum / (end - edges[band]!);
    this.#peaks[band] = peak;
  }

  /** Measures every band, and finds the noise that it masks. */
  findMasking(layout: ScaleFactorBands): void {
    const { hertz, bandsPerGroup } = layout;
    const noise = this.allowedNoise;
    for (let band = 0; band < hertz.length; band++) {
      this.measure(layout, band);
      const square = this.meanRoots[band]! * this.meanRoots[band]!;
      const own =
        square * square * Math.exp((Math.LN10 / 10) * (hertz[band]! / HZ_PER_DB - SIGNAL_TO_NOISE_DB));
      noise[band] = band % bandsPerGroup ? Math.max(own, SPREAD_UP * noise[band - 1]!) : own;
    }
    for (let band = hertz.length - 1; band > 0; band--)
      if (band % bandsPerGroup) noise[band - 1] = Math.max(noise[band - 1]!, SPREAD_DOWN * noise[band]!);
  }

  /**
   * Quantises with about `excessDb` more noise than is masked. The excess is equally loud in every band, and loudness
   * goes with the fourth root of power, so the strong bands keep most of their precision.
   */
  quantise({ edges, hertz, isShort }: ScaleFactorBands, excessDb: number): void {
    const { scalefactors, quantised, spectrum } = this;
    const powers = this.#powers;
    let loudness = 0;
    for (let band = 0; band < hertz.length; band++)
      loudness += Math.sqrt(Math.sqrt(this.allowedNoise[band]!));
    const excess = ((10 ** (excessDb / 40) - 1) * loudness) / hertz.length;
    const floor = NOISE_FLOOR * 2 * (isShort ? SHORT_SAMPLES : PACKET_SAMPLES);
    let highest = 0;
    for (let band = 0; band < hertz.length; band++) {
      const root = Math.sqrt(Math.sqrt(this.allowedNoise[band]!)) + excess;
      const noise = Math.max(floor, root * root * root * root);
      // A step of s gives a coefficient x the noise power 4/27 * sqrt(x) * s^1.5, and s is 2^(scalefactor / 4).
      const wanted = Math.floor((8 / 3) * Math.log2(((27 / 4) * noise) / this.meanRoots[band]!));
      const peakBits = Math.log2(this.#peaks[band]!);
      const isZero = !(peakBits - (3 / 16) * wanted > Math.log2(1 - ROUNDING));
      const finest = Math.ceil((16 / 3) * (peakBits - Math.log2(MAX_QUANTISED)));
      scalefactors[band] = isZero ? 0 : SCALEFACTOR_OFFSET + Math.max(wanted, finest);
      highest = Math.max(highest, scalefactors[band]!);
    }
    for (let band = 0; band < hertz.length; band++) {
      const scalefactor = Math.max(scalefactors[band]!, highest - MAX_SCALEFACTOR_STEP);
      const gain = scalefactors[band]
        ? Math.exp(Math.LN2 * (3 / 16) * (SCALEFACTOR_OFFSET - scalefactor))
        : 0;
      let largest = 0;
      for (let i = edges[band]!, end = edges[band + 1]!; i < end; i++) {
        const magnitude = (powers[i]! * gain + ROUNDING) | 0;
        quantised[i] = spectrum[i]! < 0 ? -magnitude | 0 : magnitude;
        if (magnitude > largest) largest = magnitude;
      }
      scalefactors[band] = scalefactor;
      this.largest[band] = largest;
    }
  }
}

/** Turns each band into mid and side (4.6.8.1) where that takes fewer bits, and marks it in `isMidSide`. */
export function joinStereo(
  layout: ScaleFactorBands,
  left: Channel,
  right: Channel,
  isMidSide: Uint8Array,
): void {
  const { edges, hertz } = layout;
  const first = left.spectrum;
  const second = right.spectrum;
  for (let band = 0; band < hertz.length; band++) {
    const start = edges[band]!;
    const end = edges[band + 1]!;
    let correlation = 0;
    let leftPower = 0;
    let rightPower = 0;
    for (let i = start; i < end; i++) {
      correlation += first[i]! * second[i]!;
      leftPower += first[i]! * first[i]!;
      rightPower += second[i]! * second[i]!;
    }
    // Both pairs at the noise of the quieter channel, against each channel at its own.
    const sumTimesDifference = (leftPower + rightPower) ** 2 - 4 * correlation ** 2;
    isMidSide[band] = Number(sumTimesDifference <= 3 * Math.min(leftPower, rightPower) ** 2);
    if (!isMidSide[band]) continue;
    for (let i = start; i < end; i++) {
      const mid = (first[i]! + second[i]!) / 2;
      second[i] = first[i]! - mid;
      first[i] = mid;
    }
    // The noise of both ends up in each channel.
    left.allowedNoise[band] = right.allowedNoise[band] =
      Math.min(left.allowedNoise[band]!, right.allowedNoise[band]!) / 2;
    left.measure(layout, band);
    right.measure(layout, band);
  }
}
