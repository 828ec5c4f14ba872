/* The one place that knows about cuts and speeds: picture, sound and chapters all ask it. This is pure. */
import { cutChapters, fitChapters, type Chapter } from '../../formats/chapters.js';
import type { FrameRange, FrameTimes } from '../files/frame-times.js';
import type { Edit } from './description.js';

/** Frames of the source that follow one another in the output, at one speed. */
export interface Segment extends FrameRange {
  fromMs: number;
  toMs: number;
  /** Where it starts in the output, and how long it is there. */
  startMs: number;
  lengthMs: number;
}

/** What is left of `ranges`, which are in order, outside all `holes`. */
export function withoutRanges(ranges: readonly FrameRange[], holes: readonly FrameRange[]): FrameRange[] {
  const sorted = holes.toSorted((a, b) => a.first - b.first);
  return ranges.flatMap(({ first, end }) => {
    const left: FrameRange[] = [];
    for (const hole of [...sorted, { first: end, end }]) {
      if (first < Math.min(hole.first, end)) left.push({ first, end: Math.min(hole.first, end) });
      first = Math.max(first, hole.end);
    }
    return left;
  });
}

/** `from` and `to` keep every frame that shows between them, and a cut removes every frame that shows in it. */
export const keptFrames = (edit: Edit, times: FrameTimes): FrameRange[] =>
  withoutRanges([times.showing(edit)], edit.cut?.map((cut) => times.showing(cut)) ?? []);

/** At a constant rate a segment is a whole number of frames long, so that no rounding adds up. */
export function segmentsOf(edit: Edit, times: FrameTimes): Segment[] {
  const speeds = (edit.speed ?? [])
    .map((speed) => ({ ...times.showing(speed), factor: speed.factor }))
    .sort((a, b) => a.end - a.first - (b.end - b.first));
  const edges = [...new Set(speeds.flatMap(({ first, end }) => [first, end]))].sort((a, b) => a - b);
  const segments: Segment[] = [];
  let startMs = 0;
  for (const kept of keptFrames(edit, times)) {
    let { first } = kept;
    for (const end of [...edges.filter((edge) => edge > kept.first && edge < kept.end), kept.end]) {
      const factor = speeds.find((speed) => speed.first <= first && first < speed.end)?.factor ?? 1;
      const [fromMs, toMs] = [times.startOf(first), times.startOf(end)];
      const lengthMs =
        factor === 1 || times.startsMs
          ? (toMs - fromMs) / factor
          : (1000 * Math.max(1, Math.round((end - first) / factor))) / times.fps;
      segments.push({ first, end, fromMs, toMs, startMs, lengthMs });
      [first, startMs] = [end, startMs + lengthMs];
    }
  }
  return segments;
}

export const lengthOf = (segments: readonly Segment[]): number =>
  segments.at(-1)!.startMs + segments.at(-1)!.lengthMs;

/** The last segment whose `key` is at most `ms`, or else the first. */
function segmentAt(segments: readonly Segment[], key: 'startMs' | 'fromMs', ms: number): Segment {
  let [low, high] = [0, segments.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (segments[middle]![key] <= ms) low = middle;
    else high = middle - 1;
  }
  return segments[low]!;
}

/** The time of the source that shows at this time of the output. */
export function sourceMsAt(segments: readonly Segment[], ms: number): number {
  const { fromMs, toMs, startMs, lengthMs } = segmentAt(segments, 'startMs', ms);
  return fromMs + ((ms - startMs) * (toMs - fromMs)) / lengthMs;
}

export function sourceFrameAt(segments: readonly Segment[], times: FrameTimes, ms: number): number {
  const { first, end } = segmentAt(segments, 'startMs', ms);
  return Math.max(first, Math.min(end - 1, times.frameAt(sourceMsAt(segments, ms))));
}

/** A time that was removed is where the join is. */
export function outputMsOf(segments: readonly Segment[], sourceMs: number): number {
  const { fromMs, toMs, startMs, lengthMs } = segmentAt(segments, 'fromMs', sourceMs);
  return startMs + lengthMs * Math.max(0, Math.min(1, (sourceMs - fromMs) / (toMs - fromMs)));
}

/** Times are stored in whole milliseconds, so a chapter may start this far before the frame that it marks. */
const ROUNDING_MS = 0.5;

/** A chapter that was marked in a cut goes with it. The one that is running at `from` starts the output. */
export function movedChapters(
  chapters: readonly Chapter[],
  edit: Edit,
  times: FrameTimes,
  segments: readonly Segment[],
): Chapter[] {
  const cuts = edit.cut?.map((cut) => times.showing(cut)) ?? [];
  const left = chapters.filter(({ startMs }) => {
    const frame = times.frameAt(startMs + ROUNDING_MS);
    return !cuts.some(({ first, end }) => frame >= first && frame < end);
  });
  const { fromMs } = segments[0]!;
  const moved = cutChapters(left, fromMs, segments.at(-1)!.toMs).map(({ startMs, title }) => ({
    startMs: outputMsOf(segments, fromMs + startMs),
    title,
  }));
  return fitChapters(moved, lengthOf(segments));
}
