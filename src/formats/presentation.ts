/* How a track is shown, where a QuickTime or MP4 header says that this differs from how it is stored. */
import type { Edit, TrackReader } from './movie.js';
import { toNumber } from './rational.js';

/** A header states an edit's length in its own coarse ticks. */
const ROUNDING_MS = 2;
/** Compressed sound ends in padding, which an edit leaves out. */
const SOUND_PADDING_MS = 50;

const msPerTick = ({ facts }: TrackReader): number => 1000 / toNumber(facts.rate);

/** How much later the first frame is shown than it is decoded, where frames are reordered. */
const delayMs = (track: TrackReader): number => (track.compositionOffsets?.[0] ?? 0) * msPerTick(track);

/** When the frame that is shown last ends. At a variable rate that need not follow from the first frame's delay. */
function mediaEndMs(track: TrackReader): number {
  const { compositionOffsets: offsets, facts } = track;
  if (!offsets) return track.durationMs - Math.min(0, facts.startTicks ?? 0) * msPerTick(track);
  let endMs = 0;
  for (const { number, timeMs, durationMs } of track)
    endMs = Math.max(endMs, timeMs + (offsets[number] ?? 0) * msPerTick(track) + durationMs);
  return endMs;
}

/** The edits that there are samples for. A track with no edit list has one edit of all of it. */
function editsOf(track: TrackReader): Edit[] {
  const [{ edits }, endMs] = [track.facts, mediaEndMs(track)];
  if (!edits) return [{ fromMs: 0, durationMs: endMs }];
  return edits.map(({ fromMs, durationMs }) => ({
    fromMs,
    durationMs: fromMs === undefined ? durationMs : Math.max(0, Math.min(durationMs, endMs - fromMs)),
  }));
}

/** The length that a player shows. */
export function shownDurationMs(track: TrackReader): number {
  const shownMs = editsOf(track).reduce((sum, { durationMs }) => sum + durationMs, 0);
  return Math.abs(shownMs - track.durationMs) < ROUNDING_MS ? track.durationMs : shownMs;
}

/** The length of the video, or else of the first track. */
export function leadDurationMs(tracks: readonly TrackReader[]): number {
  const lead = tracks.find(({ facts }) => facts.picture) ?? tracks[0];
  return lead ? shownDurationMs(lead) : 0;
}

/** The size at which a video track is shown: with square pixels, and turned. */
export function shownSize({ facts }: TrackReader): { width: number; height: number } {
  const { picture, pixelAspect = 1, rotation = 0 } = facts;
  const [width, height] = [Math.round(picture!.width * pixelAspect), picture!.height];
  return rotation % 180 === 0 ? { width, height } : { width: height, height: width };
}

/**
 * Whether copying or decoding its samples gives what a player shows, for `untilMs`. Compressed sound may start with its
 * encoder's delay.
 */
export function isShownAsStored(track: TrackReader, untilMs = Infinity): boolean {
  const { rotation, isMirrored, pixelAspect = 1, startTicks = 0, sound } = track.facts;
  const [{ fromMs, durationMs }, ...others] = editsOf(track) as [Edit, ...Edit[]];
  if (
    rotation ||
    isMirrored ||
    pixelAspect !== 1 ||
    startTicks > 0 ||
    others.length > 0 ||
    fromMs === undefined
  )
    return false;
  const startsWhole = fromMs < delayMs(track) + ROUNDING_MS || (sound !== undefined && sound.codec !== 'pcm');
  return (
    startsWhole && durationMs > Math.min(track.durationMs, untilMs) - (sound ? SOUND_PADDING_MS : ROUNDING_MS)
  );
}

/** When each frame that a player shows starts, in order. */
export function shownFrameTimesMs(track: TrackReader): number[] {
  const tickMs = msPerTick(track);
  const stored = Float64Array.from(
    track,
    ({ timeMs }, i) => timeMs + (track.compositionOffsets?.[i] ?? 0) * tickMs,
  ).sort();
  const times: number[] = [];
  let startMs = 0;
  for (const { fromMs, durationMs } of editsOf(track)) {
    if (fromMs !== undefined)
      for (const ms of stored)
        if (ms > fromMs - tickMs / 2 && ms < fromMs + durationMs - tickMs / 2)
          times.push(startMs + ms - fromMs);
    startMs += durationMs;
  }
  return times;
}
