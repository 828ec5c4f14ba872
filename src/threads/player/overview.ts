/* What the timeline shows of a whole recording. */
import type { Clip } from '../../pipeline/files/clip.js';
import { needsNoFfmpeg, samplesFrom } from '../../pipeline/files/decoding/samples.js';
import { yieldIfDue } from '../../pipeline/files/decoding/time-slices.js';
import { frameCount, type MediaFacts } from '../../pipeline/files/media-facts.js';

/** More than any terminal has columns. */
const MAX_BINS = 1024;
/** Of longer bins only this much stored sound is read, so that a long recording takes no longer than a short one. */
const LEVEL_WINDOW_MS = 250;
/** Enough for a level, and little to pass from ffmpeg. */
const LEVEL_FORMAT = { sampleRate: 16_000, channels: 1 };
/** A frame that is no larger than this changes nothing. TSCC's repeat is the largest. */
const REPEAT_BYTES = 16;
const FRAMES_PER_SLICE = 4096;

const binsFor = (facts: MediaFacts): Float32Array => new Float32Array(Math.min(MAX_BINS, frameCount(facts)));

/**
 * Told from the sizes of frames, so nothing is decoded. A delta frame is as large as its change. A keyframe says
 * nothing by itself, but where every frame is one, a change shows as a difference in size.
 */
export async function measureActivity(
  clips: readonly Clip[],
  facts: MediaFacts,
  signal: AbortSignal,
): Promise<Float32Array | undefined> {
  if (!clips.some(({ video }) => video)) return undefined;
  const bins = binsFor(facts);
  let startMs = 0;
  for (const { video = [], facts: part } of clips) {
    let keyframeBytes: number | undefined;
    for (const { number, size, keyframe, timeMs, durationMs } of video) {
      if (number % FRAMES_PER_SLICE === 0) await yieldIfDue(signal);
      if (size === 0) continue;
      const change = keyframe ? Math.abs(size - (keyframeBytes ?? size)) : size > REPEAT_BYTES ? size : 0;
      keyframeBytes = keyframe ? size : undefined;
      const bin = Math.floor(((startMs + timeMs + durationMs / 2) / facts.durationMs) * bins.length);
      bins[Math.min(bin, bins.length - 1)]! += change;
    }
    startMs += part.durationMs;
  }
  const most = Math.max(1, ...bins);
  return bins.map((bytes) => bytes / most);
}

export async function measureLevels(
  clips: readonly Clip[],
  facts: MediaFacts,
  signal: AbortSignal,
): Promise<Float32Array> {
  const bins = binsFor(facts);
  const binMs = facts.durationMs / bins.length;
  const stored = clips.every(({ sounds: [sound] }) => !sound || needsNoFfmpeg(sound));
  const format = stored ? facts.sound! : LEVEL_FORMAT;
  const samplesPerMs = (format.sampleRate * format.channels) / 1000;

  const measure = async (firstBin: number, lengthMs: number): Promise<void> => {
    const [count, perBin] = [lengthMs * samplesPerMs, binMs * samplesPerMs];
    let done = 0;
    for await (const samples of samplesFrom(
      clips,
      0,
      Math.round((firstBin * binMs * format.sampleRate) / 1000),
      format,
      signal,
    )) {
      for (let i = 0; i < samples.length && done < count; i++, done++) {
        const [bin, level] = [firstBin + Math.floor(done / perBin), Math.abs(samples[i]!)];
        if (level > bins[bin]!) bins[bin] = level;
      }
      if (done >= count) return;
      await yieldIfDue(signal);
    }
  };
  if (!stored || binMs <= LEVEL_WINDOW_MS) await measure(0, facts.durationMs);
  else for (const bin of bins.keys()) await measure(bin, LEVEL_WINDOW_MS);
  return bins;
}
