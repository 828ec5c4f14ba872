/* The frames of an export: when each starts, and which frame of the source it shows. This is pure. */
import { FrameTimes } from '../files/frame-times.js';
import { lengthOf, outputMsOf, sourceFrameAt, type Segment } from './time-map.js';

/** What is sped up keeps no frames that are closer than this, unless they were so in the source. */
const MIN_FRAME_MS = 1000 / 60;
/** Matroska gives the last frame a usual length, so one that lasts longer than this is repeated at the end. */
const MAX_LAST_FRAME_MS = 100;

export interface OutputFrames {
  times: FrameTimes;
  sourceFrames: Int32Array;
}

function withOwnTimes(segments: readonly Segment[], source: FrameTimes): OutputFrames {
  const [startsMs, frames, durationMs] = [[] as number[], [] as number[], lengthOf(segments)];
  for (const { first, end, fromMs, toMs, lengthMs } of segments) {
    const leastMs = lengthMs < toMs - fromMs ? MIN_FRAME_MS : 0.1;
    for (let frame = first; frame < end; frame++) {
      const ms = outputMsOf(segments, source.startOf(frame));
      // A frame that comes too soon takes the place of the one before, so that a still stretch shows what it should.
      if (ms - (startsMs.at(-1) ?? -Infinity) < leastMs) frames.pop();
      else startsMs.push(ms);
      frames.push(frame);
    }
  }
  if (durationMs - startsMs.at(-1)! > MAX_LAST_FRAME_MS) {
    startsMs.push(durationMs - MAX_LAST_FRAME_MS / 3);
    frames.push(frames.at(-1)!);
  }
  const times = new FrameTimes((1000 * frames.length) / durationMs, durationMs, startsMs);
  return { times, sourceFrames: Int32Array.from(frames) };
}

/** Without `fps` the frames keep their rate, or each its own time. */
export function outputFrames(segments: readonly Segment[], source: FrameTimes, fps?: number): OutputFrames {
  if (fps === undefined && source.startsMs) return withOwnTimes(segments, source);
  const times = new FrameTimes(fps ?? source.fps, lengthOf(segments));
  const sourceFrames = new Int32Array(times.count).map((_, frame) =>
    sourceFrameAt(segments, source, times.middleOf(frame)),
  );
  // How it ended is often what a recording is for.
  if (times.count > 1) sourceFrames[times.count - 1] = segments.at(-1)!.end - 1;
  return { times, sourceFrames };
}
