/* One sound track of a recording's parts, as one stream of samples. */
import type { SampleFormat } from '../../../devices/sound/sound.js';
import { mediaInputArgs } from '../../../devices/system/ffmpeg/ffprobe.js';
import { decodePcm } from '../../../formats/codecs/pcm.js';
import { Resampler } from '../../../formats/codecs/sound/resampler.js';
import { SampleQueue } from '../../../formats/codecs/sound/sample-queue.js';
import { printable } from '../../../messages/text.js';
import type { Clip, SoundTrack } from '../clip.js';
import { aacSamples, hasAacDecoder } from './aac-samples.js';
import { ffmpegOutput } from './ffmpeg-output.js';

/** Samples of each channel in one piece. */
const PIECE_FRAMES = 2048;
const FFMPEG_BITS = 16;
/** Decoders and the resampler start this much early, since their first samples are wrong. */
const LEAD_SECONDS = 0.2;
/** Sound whose times stray further than this from its count of samples is padded or cut. Browsers' own jitter is less. */
const MAX_DRIFT_SECONDS = 0.02;

type Pieces = Iterable<Float32Array> | AsyncIterable<Float32Array>;

export const needsNoFfmpeg = ({ pcm, aac }: SoundTrack): boolean =>
  pcm !== undefined || (aac !== undefined && hasAacDecoder());

function toSamples(bytes: Buffer, sampleBits: number): Float32Array {
  const samples = new Float32Array(Math.floor((8 * bytes.length) / sampleBits));
  decodePcm(bytes, sampleBits, samples);
  return samples;
}

function* storedSamples({ track, source, isBigEndian }: Required<SoundTrack>['pcm'], firstSample: number) {
  const { sampleRate, channels, sampleBits } = track.facts.sound!;
  const blockBytes = (channels * sampleBits) / 8;
  const first = track.sampleAt((1000 * firstSample) / sampleRate);
  if (!first) return;
  let at = (firstSample - Math.round((first.timeMs * sampleRate) / 1000)) * blockBytes;
  for (let number = first.number; number < track.length; number++, at = 0) {
    const { offset, size } = track.sample(number);
    for (; at < size; at += PIECE_FRAMES * blockBytes) {
      const read = source.read(offset + at, Math.min(PIECE_FRAMES * blockBytes, size - at));
      const bytes = read.subarray(0, read.length - (read.length % blockBytes));
      yield toSamples(isBigEndian ? Buffer.from(bytes).swap16() : bytes, sampleBits);
    }
  }
}

const ownSamples = ({ pcm, aac }: SoundTrack, firstSample: number): Pieces =>
  pcm ? storedSamples(pcm, firstSample) : aacSamples(aac!, firstSample);

async function* resampled(sound: SoundTrack, seconds: number, sampleRate: number) {
  const resampler = new Resampler(sound.channels, sound.sampleRate / sampleRate);
  for await (const samples of ownSamples(sound, Math.round(seconds * sound.sampleRate))) {
    const output = new SampleQueue(sound.channels);
    resampler.extend(samples.length / sound.channels).set(samples);
    resampler.drain(output);
    yield output.samples;
  }
}

async function* decodedByFfmpeg(
  clip: Clip,
  track: number,
  seconds: number,
  format: SampleFormat,
  signal: AbortSignal,
) {
  const pieces = ffmpegOutput(
    `Decoding ${printable(clip.sounds[track]!.codec.toUpperCase())} sound`,
    [
      ...(seconds > 0 ? ['-ss', seconds.toFixed(6)] : []),
      ...[...mediaInputArgs(clip.path), '-map', `0:a:${track}`],
      ...['-af', `aresample=async=1:min_hard_comp=${MAX_DRIFT_SECONDS}:first_pts=0`],
      ...['-ar', format.sampleRate, '-ac', format.channels, '-f', 's16le'],
    ],
    (PIECE_FRAMES * format.channels * FFMPEG_BITS) / 8,
    signal,
  );
  for await (const bytes of pieces) yield toSamples(bytes, FFMPEG_BITS);
}

async function* clipSamples(
  clip: Clip,
  track: number,
  first: number,
  format: SampleFormat,
  signal: AbortSignal,
) {
  const sound = clip.sounds[track];
  if (!sound) return;
  const isOwn = needsNoFfmpeg(sound) && sound.channels === format.channels;
  if (isOwn && sound.sampleRate === format.sampleRate) return void (yield* ownSamples(sound, first));
  const start = Math.max(0, first - Math.round(LEAD_SECONDS * format.sampleRate));
  const seconds = start / format.sampleRate;
  let lead = (first - start) * format.channels;
  for await (const samples of isOwn
    ? resampled(sound, seconds, format.sampleRate)
    : decodedByFfmpeg(clip, track, seconds, format, signal)) {
    yield samples.subarray(Math.max(0, lead));
    lead -= samples.length;
  }
}

/** The sample at which each clip starts, and then that at which the last ends. */
export function clipStarts(clips: readonly Clip[], sampleRate: number): number[] {
  let ms = 0;
  return [0, ...clips.map(({ facts }) => Math.round(((ms += facts.durationMs) * sampleRate) / 1000))];
}

/** Interleaved samples from this one on. Each part is cut or padded to its picture's length, and endless silence follows. */
export async function* samplesFrom(
  clips: readonly Clip[],
  track: number,
  firstSample: number,
  format: SampleFormat,
  signal: AbortSignal,
): AsyncGenerator<Float32Array, void> {
  const silence = new Float32Array(PIECE_FRAMES * format.channels);
  const starts = clipStarts(clips, format.sampleRate);
  for (const [i, clip] of clips.entries()) {
    const first = Math.max(firstSample, starts[i]!);
    let left = (starts[i + 1]! - first) * format.channels;
    if (left <= 0) continue;
    for await (const samples of clipSamples(clip, track, first - starts[i]!, format, signal)) {
      yield samples.subarray(0, left);
      left -= samples.length;
      if (left <= 0) break;
    }
    for (; left > 0; left -= silence.length) yield silence.subarray(0, left);
  }
  for (;;) yield silence;
}
