/* Finds the stretches that are both still and silent, and what to cut from them. */
import type { SampleReader } from '../../files/decoding/sample-reader.js';
import { yieldIfDue } from '../../files/decoding/time-slices.js';
import type { Stretch } from '../description.js';

type Ends = Required<Stretch>;

/** -40 dB, as for `record --skip-idle`. */
const AUDIBLE = 0.01;
const WINDOW_MS = 50;
/** The share of what is kept that comes before the cut. The rest leads in to what happens next. */
const SHARE_BEFORE = 0.7;
/** A shorter cut is not worth its jump. */
const MIN_CUT_MS = 200;

/** The gaps of more than `leastMs` between times, which are in order, and the two ends. */
export function gapsBetween(timesMs: readonly number[], { from, to }: Ends, leastMs: number): Ends[] {
  const edges = [from, ...timesMs, to];
  return edges.slice(1).flatMap((end, i) => (end - edges[i]! > leastMs ? { from: edges[i]!, to: end } : []));
}

/** The parts of a stretch of more than `leastMs` in which nothing is heard. */
export async function silencesIn(
  stretch: Ends,
  leastMs: number,
  reader: SampleReader,
  signal: AbortSignal,
): Promise<Ends[]> {
  const perMs = reader.format.sampleRate / 1000;
  const audibleMs: number[] = [];
  for (let ms = stretch.from; ms < stretch.to; ms += WINDOW_MS) {
    const endMs = Math.min(ms + WINDOW_MS, stretch.to);
    const samples = await reader.read(Math.round(ms * perMs), Math.round((endMs - ms) * perMs));
    if (samples.some((sample) => Math.abs(sample) > AUDIBLE)) audibleMs.push(ms, endMs);
    await yieldIfDue(signal);
  }
  return gapsBetween(audibleMs, stretch, leastMs);
}

export const idleCuts = (idle: readonly Ends[], keptMs: number): Ends[] =>
  idle
    .map(({ from, to }) => ({ from: from + SHARE_BEFORE * keptMs, to: to - (1 - SHARE_BEFORE) * keptMs }))
    .filter(({ from, to }) => to - from >= MIN_CUT_MS);
