/* The weights of a Catmull-Rom filter along one axis. It keeps edges sharper than bilinear does, with little ringing. */

/** What the weights of one output pixel add up to. The kernels in assembly/scaler divide by it. */
export const WEIGHT_SUM = 64;

/** Output position `i` covers the input from `(i + offset) * step` to `(i + offset + 1) * step`. */
export interface Axis {
  offset: number;
  step: number;
}

export interface Filter {
  /** How many input pixels each output pixel reads. It is even. */
  taps: number;
  /** The first of them, for each output pixel. It never decreases. */
  starts: Int32Array;
  /** `taps` for each output pixel. */
  weights: Int16Array;
}

function catmullRom(distance: number): number {
  if (distance < 1) return (1.5 * distance - 2.5) * distance * distance + 1;
  return distance < 2 ? ((2.5 - 0.5 * distance) * distance - 4) * distance + 2 : 0;
}

/** In input pixels. The filter widens when it shrinks a picture, so that no input pixel is skipped. */
const radiusOf = (step: number): number => 2 * Math.max(1, step);

/** The output positions that the input from `start` up to `end` has a part in. */
export function reachOf({ offset, step }: Axis, start: number, end: number): [start: number, end: number] {
  const radius = radiusOf(step);
  return [Math.floor((start - radius) / step - offset), Math.ceil((end + radius) / step - offset)];
}

/** For `count` output positions from `first`. Past the input's `length`, its edge pixels repeat. */
export function bicubicFilter({ offset, step }: Axis, first: number, count: number, length: number): Filter {
  const radius = radiusOf(step);
  const taps = 2 * Math.ceil(radius);
  const starts = new Int32Array(count);
  const weights = new Int16Array(count * taps);
  const sums = new Float64Array(taps);
  for (let i = 0; i < count; i++) {
    const centre = (first + i + offset + 0.5) * step - 0.5;
    const left = Math.floor(centre) + 1 - taps / 2;
    const start = (starts[i] = Math.max(0, Math.min(left, length - taps)));
    let total = 0;
    for (let tap = 0; tap < taps; tap++)
      sums[tap] = total += catmullRom((2 * Math.abs(left + tap - centre)) / radius);
    // The running sum is rounded, and not each weight, so that a plain colour stays exactly as it is.
    for (let tap = 0, before = 0; tap < taps; tap++) {
      const rounded = Math.floor((WEIGHT_SUM * sums[tap]!) / total + 0.5);
      weights[i * taps + Math.max(0, Math.min(left + tap, length - 1)) - start]! += rounded - before;
      before = rounded;
    }
  }
  return { taps, starts, weights };
}

/** A view of `count` of its output positions. */
export const partOf = ({ taps, starts, weights }: Filter, first: number, count: number): Filter => ({
  taps,
  starts: starts.subarray(first, first + count),
  weights: weights.subarray(first * taps, (first + count) * taps),
});
