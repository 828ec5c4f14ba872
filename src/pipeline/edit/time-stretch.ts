/*
 * Changes speed and keeps pitch, by waveform-similarity overlap-add (WSOLA). Each grain is taken from within a few
 * milliseconds of where the time map puts it, so the sound cannot drift from the picture. All channels move alike.
 */

/** Half a grain. Shorter roughens a low voice, and longer makes it echo. */
const HOP_SECONDS = 0.015;
/** How far a grain may move to fit the one before. Both ways together span a period of a voice at 70 Hz. */
const SEARCH_SECONDS = 0.007;
/** The first search compares samples at about this rate. */
const COARSE_HZ = 12_000;

export type ReadSamples = (first: number, count: number) => Promise<Float32Array>;

/** Of the offsets from `from` to `to`, the one at which `samples` is most like `wanted`. */
function bestOffset(
  wanted: Float32Array,
  samples: Float32Array,
  from: number,
  to: number,
  step: number,
): number {
  let [best, bestScore] = [from, -Infinity];
  for (let offset = from; offset <= to; offset += step) {
    let [product, energy] = [0, 1e-9];
    for (let i = 0; i < wanted.length; i += step) {
      product += wanted[i]! * samples[offset + i]!;
      energy += samples[offset + i]! ** 2;
    }
    // In silence the middle wins.
    const score = product / Math.sqrt(energy) - 1e-9 * Math.abs(2 * offset - from - to);
    if (score > bestScore) [best, bestScore] = [offset, score];
  }
  return best;
}

function mixed(samples: Float32Array, channels: number, count: number): Float32Array {
  const mono = new Float32Array(count);
  for (let i = 0; i < count * channels; i++) mono[(i / channels) | 0]! += samples[i]!;
  return mono;
}

/** Endless output from the input at `first` on, of which `speed` samples make one. */
export async function* stretched(
  read: ReadSamples,
  first: number,
  speed: number,
  { sampleRate, channels }: { sampleRate: number; channels: number },
): AsyncGenerator<Float32Array, void> {
  const hop = Math.round(HOP_SECONDS * sampleRate);
  const reach = Math.round(SEARCH_SECONDS * sampleRate);
  const step = Math.max(1, Math.round(sampleRate / COARSE_HZ));
  const rise = Float32Array.from({ length: hop }, (_, i) => Math.sin((Math.PI * (i + 0.5)) / (2 * hop)) ** 2);
  let falling = await read(Math.round(first), hop);
  for (let grain = 1; ; grain++) {
    const around = await read(Math.round(first + grain * hop * speed) - hop - reach, 2 * (hop + reach));
    const [wanted, candidates] = [mixed(falling, channels, hop), mixed(around, channels, hop + 2 * reach)];
    const rough = bestOffset(wanted, candidates, 0, 2 * reach, step);
    const offset = bestOffset(
      wanted,
      candidates,
      Math.max(0, rough - step),
      Math.min(2 * reach, rough + step),
      1,
    );
    const rising = around.subarray(offset * channels);
    yield falling.map((sample, i) => sample + rise[(i / channels) | 0]! * (rising[i]! - sample));
    falling = rising.slice(hop * channels, 2 * hop * channels);
  }
}
