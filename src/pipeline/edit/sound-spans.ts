/* An edit's sound in samples: which stretch of the source each stretch of the output plays. This is pure. */
import { PACKET_SAMPLES } from '../../formats/codecs/aac/format.js';
import type { Stretch } from './description.js';
import type { Segment } from './time-map.js';

/** Sound fades for this long at a join and beside a muted stretch. Shorter clicks, and longer is heard as a gap. */
const FADE_SECONDS = 0.005;
/** The most that sound moves against the picture so that its packets can be copied. */
const MAX_SHIFT_SECONDS = 0.012;

export interface SoundSpan {
  /** In the output. */
  start: number;
  end: number;
  /** The sample of the source that plays at `start`, and how many go to one of the output. */
  source: number;
  speed: number;
  /** Only these samples of the source may be heard. */
  from: number;
  to: number;
  clip: number;
  /** Whether it follows on from the span before, or from the source's own start. */
  isSeamless: boolean;
}

export interface SoundPlan {
  spans: SoundSpan[];
  /** In the source. */
  mutes: { from: number; to: number }[];
  fade: number;
  /** The last span ends where the source does. */
  endsWithSource: boolean;
  /** What AAC decodes before the first sample. */
  skip: number;
}

export interface SoundLayout {
  sampleRate: number;
  /** The sample at which each file starts, and then that at which the last ends. */
  starts: readonly number[];
  /** For each file whose packets may be copied, what they decode to before its first sample. */
  skips: readonly (number | undefined)[];
  /** For each file, whether it is the part after the one before it. */
  isLaterPart: readonly boolean[];
}

const modulo = (value: number, by: number): number => ((value % by) + by) % by;

export function planSound(
  segments: readonly Segment[],
  mutes: readonly Stretch[],
  layout: SoundLayout,
): SoundPlan {
  const { sampleRate, starts, skips, isLaterPart } = layout;
  const sampleAt = (ms: number): number => Math.round((ms * sampleRate) / 1000);
  const spans: SoundSpan[] = [];
  let skip: number | undefined;
  for (const { fromMs, toMs, startMs, lengthMs } of segments) {
    const [from, to, start, end] = [fromMs, toMs, startMs, startMs + lengthMs].map(sampleAt) as [
      number,
      number,
      number,
      number,
    ];
    const speed = Math.abs(lengthMs - (toMs - fromMs)) < 1e-3 ? 1 : (toMs - fromMs) / lengthMs;
    // What is stretched is never copied, so it need not part where the files do.
    const edges = [from, ...starts.filter((edge) => speed === 1 && edge > from && edge < to - 1)];
    edges.forEach((edge, i) => {
      const clip = starts.findLastIndex((each, number) => each <= edge && number < skips.length);
      const at = start + edge - from;
      // A packet's window starts where this is a whole number of packets.
      const phase = skips[clip] === undefined || speed !== 1 ? undefined : edge - starts[clip]! + skips[clip];
      skip ??= PACKET_SAMPLES + modulo(phase ?? 0, PACKET_SAMPLES);
      const shift =
        modulo(at + skip - (phase ?? at + skip) + PACKET_SAMPLES / 2, PACKET_SAMPLES) - PACKET_SAMPLES / 2;
      const source = edge + (Math.abs(shift) <= MAX_SHIFT_SECONDS * sampleRate ? shift : 0);
      const last = spans.at(-1);
      const isSeamless =
        speed === 1 &&
        (last
          ? last.speed === 1 &&
            last.source + at - last.start === source &&
            last.to >= edge &&
            (last.clip === clip || isLaterPart[clip]!)
          : edge === 0);
      const spanEnd = i + 1 < edges.length ? start + edges[i + 1]! - from : end;
      if (spanEnd > at) spans.push({ start: at, end: spanEnd, source, speed, from, to, clip, isSeamless });
    });
  }
  return {
    spans,
    mutes: mutes.map(({ from = 0, to = Infinity }) => ({ from: sampleAt(from), to: sampleAt(to) })),
    fade: Math.ceil(FADE_SECONDS * sampleRate),
    endsWithSource: spans.at(-1)?.speed === 1 && spans.at(-1)!.to === starts.at(-1),
    skip: skip!,
  };
}

/** The stretches of the source that a span must not play. Sound fades beside each. */
export function silencesOf({ spans, mutes, endsWithSource }: SoundPlan, index: number): SoundPlan['mutes'] {
  const { start, end, source, speed, from, to, isSeamless } = spans[index]!;
  const goesOn = spans[index + 1]?.isSeamless ?? endsWithSource;
  const last = source + Math.round((end - start) * speed);
  return [
    ...(isSeamless ? [] : [{ from: -Infinity, to: Math.max(from, source) }]),
    ...mutes,
    ...(goesOn ? [] : [{ from: Math.min(to, last), to: Infinity }]),
  ];
}
