import { MIN_FPS } from '../../../config/options.js';
import type { Settings } from '../../../config/settings.js';
import { toNumber, toRational, type Rational } from '../../../formats/rational.js';
import { usageError } from '../../../messages/errors.js';
import { formatRate } from '../../../messages/text.js';

const HEADROOM_FPS = 60;
/** Slow motion multiplies the sound that waits in memory. */
const MAX_SLOWDOWN = 30;
/** Players treat a file with a higher rate as corrupt. */
const MAX_FILE_FPS = 1000;
/** The steps of the fps keys while nothing is being recorded. */
const COMMON_FPS = [1, 2, 5, 10, 15, 20, 24, 25, 30, 50, 60, 90, 120, 144, 240];

/** The rate as the file will store it: 29.97 becomes 30000/1001. */
export const exactRate = (fps: number): number => toNumber(toRational(fps));

/**
 * Slots per second of recording. With `headroom` the default leaves room to raise the fps in the same file, as far as
 * that does not raise the codec's level.
 */
export function slotRateFor(
  { fps, maxFps }: Pick<Settings, 'fps' | 'maxFps'>,
  headroom: boolean,
  levelAt: (fps: number) => number | undefined = () => undefined,
): number {
  const rate = exactRate(fps);
  if (maxFps === undefined) {
    let multiple = headroom ? Math.max(1, Math.floor(HEADROOM_FPS / rate + 1e-9)) : 1;
    while (levelAt(rate * multiple) !== levelAt(rate)) multiple--;
    return exactRate(rate * multiple);
  }
  if (exactRate(maxFps) >= rate) return exactRate(maxFps);
  throw usageError(
    `--fps ${formatRate(fps)} is above --max-fps ${formatRate(maxFps)}. Lower the one or raise the other.`,
  );
}

/** Frames per second of the file, which `--playback-fps` sets apart from the slot rate. */
export function fileRateFor(
  { fps, playbackFps }: Pick<Settings, 'fps' | 'playbackFps'>,
  slotRate: number,
): Rational {
  const speed = playbackFps === undefined ? 1 : exactRate(playbackFps) / exactRate(fps);
  if (speed * MAX_SLOWDOWN < 1 || slotRate * speed > MAX_FILE_FPS) {
    const range = [fps / MAX_SLOWDOWN, (fps * MAX_FILE_FPS) / slotRate].map(formatRate).join(' to ');
    throw usageError(`--playback-fps is too far from --fps ${formatRate(fps)}. Use a number from ${range}.`);
  }
  if (slotRate * speed < MIN_FPS)
    throw usageError(`A file needs at least ${MIN_FPS} fps. For a time-lapse, add --playback-fps 30.`);
  return toRational(slotRate * speed);
}

/** The next fps up or down. With a slot rate, the steps are its divisors, so that frames stay evenly spaced. */
export function stepFps(fps: number, direction: 1 | -1, slotRate?: number): number {
  const whole = Math.round(slotRate ?? 0);
  const divisors = Array.from({ length: whole }, (_, i) => whole - i).filter(
    (divisor) => whole % divisor === 0,
  );
  const steps =
    slotRate === undefined ? COMMON_FPS : [...divisors.map((divisor) => slotRate / divisor), slotRate];
  return (
    (direction > 0
      ? steps.find((step) => step > fps * 1.002)
      : steps.findLast((step) => step < fps / 1.002)) ?? fps
  );
}
