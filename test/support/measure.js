import { BEAT_MS, BITS, CELL, CELLS } from './beat.js';
import { frames, probe, sound } from './media.js';

/** A measure of nothing would be within every bound. */
export function atLeast(count, values) {
  if (values.length < count) throw new Error(`Expected at least ${count} values, and got ${values.length}`);
  return values;
}

function differences(a, b) {
  if (a.length !== b.length) throw new Error(`${a.length} values against ${b.length}`);
  const result = new Float64Array(atLeast(1, a).length);
  for (let i = 0; i < a.length; i++) result[i] = Math.abs(a[i] - b[i]);
  return result;
}

export const largest = (values) =>
  atLeast(1, values).reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** The longest that a busy machine may hold up a process that has priority. */
const STALL_MS = 100;

/**
 * `largest`, for errors of time. A stall of the machine spoils the one measurement that it hits, where a fault in the
 * product shifts many. So from three values on, the worst one counts for `STALL_MS` less, as does one more for each
 * further twenty.
 */
export function timingError(values) {
  const sorted = atLeast(1, values)
    .map(Math.abs)
    .sort((a, b) => b - a);
  const stalled = sorted.length < 3 ? 0 : Math.ceil(sorted.length / 20);
  return Math.max(...sorted.map((value, i) => (i < stalled ? value - STALL_MS : value)));
}

export const median = (values) => atLeast(1, values).toSorted((a, b) => a - b)[values.length >> 1];

export const distanceToNearest = (value, others) => Math.min(...others.map((each) => Math.abs(each - value)));

export const colourError = (a, b) => largest(differences(a, b));

export const meanError = (a, b) => differences(a, b).reduce((sum, value) => sum + value) / a.length;

/** The left samples of 16-bit stereo PCM, from -1 to 1. */
export const leftChannel = (pcm) =>
  Float32Array.from({ length: pcm.length / 4 }, (_, i) => pcm.readInt16LE(4 * i) / 32768);

/** The amplitude of one frequency, averaged over twentieths of a second so that slight drift does not cancel it. */
export function amplitudeAt(samples, hz, rate = 48000) {
  const size = Math.round(rate / 20);
  const windows = Math.floor(atLeast(size, samples).length / size);
  let total = 0;
  for (let start = 0; start < windows * size; start += size) {
    let [re, im] = [0, 0];
    for (let i = 0; i < size; i++) {
      re += samples[start + i] * Math.cos((2 * Math.PI * hz * i) / rate);
      im += samples[start + i] * Math.sin((2 * Math.PI * hz * i) / rate);
    }
    total += (2 * Math.hypot(re, im)) / size;
  }
  return total / windows;
}

/** `amplitudeAt` for sound from a device, whose pitch the recorder may bend by 2 % to stay in sync. */
export function toneLevel(samples, hz, rate = 48000) {
  const size = Math.round(rate / 20);
  const steps = Math.ceil((0.02 * hz) / 10);
  const pitches = Array.from({ length: 2 * steps + 1 }, (_, step) => hz + 10 * (step - steps));
  const levels = Array.from({ length: Math.floor(atLeast(size, samples).length / size) }, (_, i) =>
    Math.max(...pitches.map((pitch) => amplitudeAt(samples.slice(i * size, (i + 1) * size), pitch, rate))),
  );
  return levels.reduce((sum, level) => sum + level) / levels.length;
}

/** How far any sample is from where a pure tone would go next. A click stands out in it. */
export function worstClick(samples, hz, rate) {
  const factor = 2 * Math.cos((2 * Math.PI * hz) / rate);
  atLeast(3, samples);
  let worst = 0;
  for (let i = 2; i < samples.length; i++)
    worst = Math.max(worst, Math.abs(samples[i] - factor * samples[i - 1] + samples[i - 2]));
  return worst;
}

/**
 * The times at which sound starts after at least 100 ms of quiet. A start near 100 ms may count in one copy of a sound
 * and not in another, so compare copies by their later ones.
 */
export function onsetsMs(samples, rate) {
  const onsets = [];
  let lastLoud = 0;
  samples.forEach((value, i) => {
    if (Math.abs(value) < 0.1) return;
    if (i - lastLoud > rate / 10) onsets.push((i * 1000) / rate);
    lastLoud = i;
  });
  return onsets;
}

/** The real frames of a recording of the clock scene, each with the wall time that it shows. */
export function clockFrames(path) {
  const now = Date.now();
  return frames(path, { width: CELLS * CELL, height: 2 * CELL }).map((frame) => {
    const cell = (i) => frame.at(i * CELL + CELL / 2, CELL);
    const code = Array.from({ length: BITS }, (_, bit) => (cell(bit)[1] > 128 ? 2 ** bit : 0)).reduce(
      (a, b) => a + b,
    );
    const shownMs = now - ((now - code) % 2 ** BITS);
    return { ...frame, shownMs, flash: cell(BITS)[1] > 128, colours: [1, 2, 3].map((i) => cell(BITS + i)) };
  });
}

/** Leaves out the frames that repeat a picture, as those in a stall or at the end of a file do. */
export const withoutRepeats = (shown) => shown.filter(({ shownMs }, i) => shownMs !== shown[i - 1]?.shownMs);

/** For each frame, how far its place in the file is from the time during which its barcode was on the screen. */
export function timingErrorsMs(shown, scene, startedAtMs) {
  const draws = [...scene.stdout.matchAll(/^(\d+) (\d+)$/gm)].map(([, code, done]) => [
    Number(code),
    Number(done),
  ]);
  const replacedBy = new Map(draws.map(([code], i) => [code, draws[i + 1]?.[1] ?? Infinity]));
  return shown.map(({ ms, shownMs }) => {
    if (!replacedBy.has(shownMs)) throw new Error(`The frame at ${ms} ms shows a time that was never drawn`);
    return Math.min(0, startedAtMs + ms - shownMs) + Math.max(0, startedAtMs + ms - replacedBy.get(shownMs));
  });
}

/**
 * For each flash, when its tone starts. `offsetMs` counts from the instant of the flash, which the barcode
 * gives more finely than frames do; `fromFrameMs` counts from the first frame that shows it.
 */
export function toneOffsets(path) {
  const shown = withoutRepeats(clockFrames(path));
  const onsets = onsetsMs(sound(path), probe(path).audio.sample_rate);
  return shown.flatMap((frame, i) => {
    const before = shown[i - 1];
    if (!before || !frame.flash || before.flash) return [];
    // A flash that began in a pause, or too early to have quiet before it, has no start to compare.
    if (frame.shownMs - before.shownMs > frame.ms - before.ms + 100 || frame.ms < 250) return [];
    // Of the frames around it, the one that was taken soonest in its slot tells the time best.
    const around = shown
      .slice(i - 1, i + 2)
      .filter((each) => Math.abs(each.shownMs - frame.shownMs - each.ms + frame.ms) < 100);
    const flashMs =
      frame.shownMs - (frame.shownMs % BEAT_MS) - Math.min(...around.map((each) => each.shownMs - each.ms));
    const toneMs = onsets.reduce(
      (best, ms) => (Math.abs(ms - flashMs) < Math.abs(best - flashMs) ? ms : best),
      Infinity,
    );
    return [{ flashMs, offsetMs: toneMs - flashMs, fromFrameMs: toneMs - frame.ms }];
  });
}
