/* The stages of an edit's sound: mute, then cut and stretch. */
import { SampleQueue } from '../../formats/codecs/sound/sample-queue.js';
import type { Clip } from '../files/clip.js';
import type { SampleReader } from '../files/decoding/sample-reader.js';
import { clipStarts } from '../files/decoding/samples.js';
import type { Stretch } from './description.js';
import { planSound, silencesOf, type SoundPlan } from './sound-spans.js';
import type { Segment } from './time-map.js';
import { stretched, type ReadSamples } from './time-stretch.js';

const PIECE_SAMPLES = 4096;

/** `samples` starts at `first`. Makes it silent from `from` up to `to`, and fades it on both sides. */
function silence(
  samples: Float32Array,
  channels: number,
  first: number,
  from: number,
  to: number,
  fade: number,
): void {
  const end = Math.min(to + fade, first + samples.length / channels);
  for (let at = Math.max(first, from - fade); at < end; at++) {
    const gain = Math.sin(((Math.PI / 2) * Math.max(0, from - at, at + 1 - to)) / fade) ** 2;
    for (let i = (at - first) * channels, left = channels; left > 0; left--) samples[i++]! *= gain;
  }
}

async function* unstretched(
  read: ReadSamples,
  first: number,
  end: number,
): AsyncGenerator<Float32Array, void> {
  for (; first < end; first += PIECE_SAMPLES) yield await read(first, Math.min(PIECE_SAMPLES, end - first));
}

/** The edited sound, interleaved, from sample `first` up to `end`. It is silent before its start and after its end. */
export async function* editedSamples(
  plan: SoundPlan,
  reader: SampleReader,
  first: number,
  end: number,
): AsyncGenerator<Float32Array, void> {
  const { channels } = reader.format;
  let at = Math.max(0, first);
  if (first < 0) yield new Float32Array(-first * channels);
  for (const [index, span] of plan.spans.entries()) {
    const spanEnd = Math.min(span.end, end);
    if (spanEnd <= at) continue;
    const silences = silencesOf(plan, index);
    const read: ReadSamples = async (start, count) => {
      const isSilent = silences.some(({ from, to }) => from <= start && to >= start + count);
      const samples = isSilent ? new Float32Array(count * channels) : await reader.read(start, count);
      for (const { from, to } of isSilent ? [] : silences)
        silence(samples, channels, start, from, to, plan.fade);
      return samples;
    };
    const source = span.source + (at - span.start) * span.speed;
    const pieces =
      span.speed === 1
        ? unstretched(read, source, source + spanEnd - at)
        : stretched(read, source, span.speed, reader.format);
    for await (const piece of pieces) {
      const samples = piece.subarray(0, (spanEnd - at) * channels);
      // Grains do not end just where the source's stretch does.
      if (span.speed !== 1) silence(samples, channels, at, span.end, Infinity, plan.fade);
      at += samples.length / channels;
      yield samples;
      if (at >= spanEnd) break;
    }
  }
  for (; at < end; at += PIECE_SAMPLES) yield new Float32Array(Math.min(PIECE_SAMPLES, end - at) * channels);
}

/** Windows of `size` samples of each channel, each `hop` after the last. Each lasts until the next is taken. */
export async function* windowsOf(
  pieces: AsyncIterable<Float32Array>,
  channels: number,
  size: number,
  hop: number,
): AsyncGenerator<Float32Array, void> {
  const queue = new SampleQueue(channels);
  for await (const piece of pieces) {
    queue.extend(piece.length / channels).set(piece);
    for (; queue.frames >= size; queue.discard(hop)) yield queue.samples;
  }
}

/** With `copiesAac`, spans move by a few milliseconds to where the source's packets fit those of the output. */
export function soundPlanFor(
  clips: readonly Clip[],
  track: number,
  { segments, mutes }: { segments: readonly Segment[]; mutes: readonly Stretch[] },
  sampleRate: number,
  copiesAac = false,
): SoundPlan {
  return planSound(segments, mutes, {
    sampleRate,
    starts: clipStarts(clips, sampleRate),
    skips: clips.map(({ sounds }) =>
      copiesAac && sounds[track]?.aac ? (sounds[track].aac.facts.skipTicks ?? 0) : undefined,
    ),
    isLaterPart: clips.map(
      ({ recordingId }, i) => recordingId !== undefined && recordingId === clips[i - 1]?.recordingId,
    ),
  });
}
