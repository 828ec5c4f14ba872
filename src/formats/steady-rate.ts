import { shownDurationMs, shownFrameTimesMs } from './presentation.js';
import type { TrackReader } from './movie.js';
import { gcd, toNumber } from './rational.js';

/** Finer steps than these are likely only the unit of the file's times. */
const MAX_FPS = { exact: 60, shortest: 240 };

/**
 * A constant frame rate at which to play a track whose frames may differ in length, as in a QuickTime file that was
 * cut off. Every frame starts on one of its steps, or failing that, none is missed.
 */
export function steadyRateOf(video: TrackReader): number {
  const ticksPerSecond = toNumber(video.facts.rate);
  let [stepTicks, shortestTicks] = [0, Infinity];
  for (const { durationMs } of video) {
    const ticks = Math.round((durationMs * ticksPerSecond) / 1000);
    stepTicks = gcd(stepTicks, ticks);
    if (ticks > 0) shortestTicks = Math.min(shortestTicks, ticks);
  }
  if (stepTicks === 0) return 0;
  if (video.length === 1 && ticksPerSecond <= MAX_FPS.exact) return ticksPerSecond;
  if (ticksPerSecond / stepTicks <= MAX_FPS.exact) return ticksPerSecond / stepTicks;
  if (ticksPerSecond / shortestTicks <= MAX_FPS.shortest) return ticksPerSecond / shortestTicks;
  return (1000 * video.length) / video.durationMs;
}

/** Frame times are rounded to the file's ticks, often milliseconds. */
const JITTER_MS = 1.5;

/** Whether frames that start at these times follow one another at one rate, from 0 on. */
export function isConstantRate(timesMs: readonly number[]): boolean {
  const stepMs = timesMs.at(-1)! / Math.max(1, timesMs.length - 1);
  return timesMs.every((ms, i) => Math.abs(ms - i * stepMs) < JITTER_MS) && !(timesMs[0]! >= JITTER_MS);
}

/** The frames that a player shows in a second. Only the last frame's length may differ in a constant rate. */
export function averageRateOf(video: TrackReader): number {
  const shownMs = shownFrameTimesMs(video);
  const timesMs = shownMs.map((ms) => ms - shownMs[0]!);
  const isConstant = video.mergedRepeats === 0 && timesMs.length > 2 && isConstantRate(timesMs);
  const rate = isConstant
    ? (timesMs.length - 1) / timesMs.at(-1)!
    : (timesMs.length + video.mergedRepeats) / (shownDurationMs(video) - (shownMs[0] ?? 0));
  return Number.isFinite(rate) ? 1000 * rate : 0;
}
