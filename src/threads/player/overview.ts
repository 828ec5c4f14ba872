/* What the timeline shows of a whole recording. */
import type { Clip } from '../../pipeline/files/clip.js';
import { needsNoFfmpeg, samplesFrom } from '../../pipeline/files/decoding/samples.js';
import { yieldIfDue } from '../../pipeline/files/decoding/time-slices.js';
import type { FrameRange } from '../../pipeline/files/frame-times.js';
import { frameCount, timeOfFrame, type MediaFacts } from '../../pipeline/files/media-facts.js';

/** Of longer bins only this much stored sound is read, so that a long recording takes no longer than a short one. */
const LEVEL_WINDOW_MS = 250;
/** Enough for a level, and little to pass from ffmpeg. */
const LEVEL_FORMAT = { sampleRate: 16_000, channels: 1 };
/** A frame that is no larger than this changes nothing. TSCC's repeat is the largest. */
const REPEAT_BYTES = 16;
const FRAMES_PER_SLICE = 4096;

const binsFor = ({ first, end }: FrameRange, most: number): Float32Array =>
  new Float32Array(Math.min(most, end - first));

/**
 * The bytes by which each frame changes the picture. They are told from the sizes of frames, so nothing is decoded. A delta frame is as large as its change. A keyframe says
 * nothing by itself, but where every frame is one, a change shows as a difference in size.
 */
export async function measureChanges(
  clips: readonly Clip[],
  facts: MediaFacts,
  signal: AbortSignal,
): Promise<Float32Array | undefined> {
  if (!clips.some(({ video }) => video)) return undefined;
  const changes = new Float32Array(frameCount(facts));
  let startMs = 0;
  for (const { video = [], facts: part } of clips) {
    let keyframeBytes: number | undefined;
    for (const { number, size, keyframe, timeMs, durationMs } of video) {
      if (number % FRAMES_PER_SLICE === 0) await yieldIfDue(signal);
      if (size === 0) continue;
      const change = keyframe ? Math.abs(size - (keyframeBytes ?? size)) : size > REPEAT_BYTES ? size : 0;
      keyframeBytes = keyframe ? size : undefined;
      const frame = Math.floor(((startMs + timeMs + durationMs / 2) * facts.fps) / 1000);
      changes[Math.min(frame, changes.length - 1)]! += change;
    }
    startMs += part.durationMs;
  }
  return changes;
}

export function binChanges(changes: Float32Array, frames: FrameRange, binCount: number): Float32Array {
  const [bins, { first, end }] = [binsFor(frames, binCount), frames];
  for (let frame = first; frame < end; frame++)
    bins[Math.floor(((frame + 0.5 - first) * bins.length) / (end - first))]! += changes[frame]!;
  const most = Math.max(1, ...bins);
  return bins.map((bytes) => bytes / most);
}

export async function measureLevels(
  clips: readonly Clip[],
  facts: MediaFacts,
  frames: FrameRange,
  binCount: number,
  signal: AbortSignal,
): Promise<Float32Array> {
  const bins = binsFor(frames, binCount);
  const [fromMs, totalMs] = [timeOfFrame(facts, frames.first), timeOfFrame(facts, frames.end - frames.first)];
  const binMs = totalMs / bins.length;
  const stored = clips.every(({ sounds: [sound] }) => !sound || needsNoFfmpeg(sound));
  const format = stored ? facts.sound! : LEVEL_FORMAT;
  const samplesPerMs = (format.sampleRate * format.channels) / 1000;

  const measure = async (firstBin: number, lengthMs: number): Promise<void> => {
    const [count, perBin] = [lengthMs * samplesPerMs, binMs * samplesPerMs];
    let done = 0;
    for await (const samples of samplesFrom(
      clips,
      0,
      Math.round(((fromMs + firstBin * binMs) * format.sampleRate) / 1000),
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
  if (!stored || binMs <= LEVEL_WINDOW_MS) await measure(0, totalMs);
  else for (const bin of bins.keys()) await measure(bin, LEVEL_WINDOW_MS);
  return bins;
}
