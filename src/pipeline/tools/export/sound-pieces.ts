/*
 * Parts an export's AAC into runs of packets: those to copy, and those to encode. Each run starts and ends with a long
 * window, so that it fits its neighbours whoever made them.
 */
import { PACKET_SAMPLES } from '../../../formats/codecs/aac/format.js';
import { hasLongSineWindow } from '../../../formats/codecs/aac/packets.js';
import type { TrackReader } from '../../../formats/movie.js';
import { silencesOf, type SoundPlan } from '../../edit/sound-spans.js';
import { withoutRanges } from '../../edit/time-map.js';
import type { FrameRange } from '../../files/frame-times.js';

/** Half a minute. Threads share the encoding in runs of this many. */
const MAX_ENCODED_PACKETS = 1400;
/** How far into a copy a long window is looked for. */
const MAX_TRIMMED_PACKETS = 50;
const WINDOW_SAMPLES = 2 * PACKET_SAMPLES;

/** Packets of the output. Packet `n` of a copy is packet `n + offset` of its track. */
export interface SoundPiece extends FrameRange {
  copy?: { track: TrackReader; offset: number };
}

type Copy = Required<SoundPiece>;

export const packetCount = ({ spans, skip }: SoundPlan): number =>
  Math.ceil((spans.at(-1)!.end + skip) / PACKET_SAMPLES);

/** The packets whose windows reach into these samples of the output. */
const packetsTouching = (from: number, to: number, skip: number): FrameRange => ({
  first: Math.floor((from + skip - WINDOW_SAMPLES) / PACKET_SAMPLES) + 1,
  end: Math.ceil((to + skip) / PACKET_SAMPLES),
});

/** The packets that hold nothing but sound as it is in the source. `starts` are those of the files, in samples. */
function untouched(
  plan: SoundPlan,
  tracks: readonly (TrackReader | undefined)[],
  starts: readonly number[],
): Copy[] {
  const { spans, skip, fade } = plan;
  const copies: Copy[] = [];
  spans.forEach(({ start, end, source, speed, clip }, index) => {
    const track = tracks[clip];
    const offset = (source - start - starts[clip]! + (track?.facts.skipTicks ?? 0) - skip) / PACKET_SAMPLES;
    if (!track || speed !== 1 || !Number.isInteger(offset)) return;
    const own = packetsTouching(start, end, skip);
    const range = {
      first: Math.max(index > 0 ? own.first - 1 : 0, -offset),
      end: Math.min(own.end, track.length - offset),
    };
    const holes = silencesOf(plan, index).map(({ from, to }) =>
      packetsTouching(from - fade + start - source, to + fade + start - source, skip),
    );
    for (const run of withoutRanges([range], holes)) {
      // Parts overlap by a few packets, and the later part has the real ones.
      const last = copies.at(-1);
      if (last) last.end = Math.min(last.end, run.first);
      copies.push({ ...run, copy: { track, offset } });
    }
  });
  return copies.filter(({ first, end }) => first < end);
}

/** Shortens a copy, at each end that an encoded run will meet, to where both packets have long windows. */
function trimmed({ first, end, copy }: Copy, meetsBefore: boolean, meetsAfter: boolean): Copy[] {
  const isLongAround = (edge: number): boolean =>
    [edge - 1, edge].every((packet) => {
      const number = Math.max(0, Math.min(copy.track.length - 1, packet + copy.offset));
      return hasLongSineWindow(copy.track.read(number));
    });
  for (let left = MAX_TRIMMED_PACKETS; meetsBefore && !isLongAround(first); first++)
    if (left-- === 0) return [];
  for (let left = MAX_TRIMMED_PACKETS; meetsAfter && !isLongAround(end); end--) if (left-- === 0) return [];
  return first < end ? [{ first, end, copy }] : [];
}

/** Stretching depends on all that came before in its span, so no run starts within one. */
function inRuns({ first, end }: FrameRange, { spans, skip }: SoundPlan): SoundPiece[] {
  const stretched = spans
    .filter(({ speed }) => speed !== 1)
    .map((span) => packetsTouching(span.start, span.end, skip));
  const runs = [];
  while (first < end) {
    let next = first + MAX_ENCODED_PACKETS;
    for (const range of stretched) if (next > range.first && next < range.end) next = range.end;
    runs.push({ first, end: Math.min(next, end) });
    first = next;
  }
  return runs;
}

/** `tracks` has each file's AAC, where that may be copied. */
export function planPackets(
  plan: SoundPlan,
  tracks: readonly (TrackReader | undefined)[],
  starts: readonly number[],
): SoundPiece[] {
  const all = { first: 0, end: packetCount(plan) };
  let kept = untouched(plan, tracks, starts);
  // A copy that is given up leaves its neighbours with an encoded run to meet.
  for (let count = Infinity; kept.length < count;) {
    count = kept.length;
    kept = kept.flatMap((copy, i, others) =>
      trimmed(copy, copy.first > (others[i - 1]?.end ?? 0), copy.end < (others[i + 1]?.first ?? all.end)),
    );
  }
  const encoded = withoutRanges([all], kept).flatMap((range) => inRuns(range, plan));
  return [...kept, ...encoded].sort((a, b) => a.first - b.first);
}
