/* The first sound track of a recording's parts, as one stream of samples. */
import type { SampleFormat } from '../../devices/sound/sound.js';
import { mediaInputArgs } from '../../devices/system/ffmpeg/ffprobe.js';
import { decodePcm } from '../../formats/codecs/pcm.js';
import { printable } from '../../messages/text.js';
import type { Clip } from '../../pipeline/files/clip.js';
import { clipsFrom } from './clips-from.js';
import { ffmpegOutput } from './ffmpeg-output.js';

/** Samples of each channel in one piece. */
const PIECE_FRAMES = 2048;
const FFMPEG_BITS = 16;

/** The format in which the clips need no ffmpeg, if there is one. */
export function pcmFormatOf(clips: readonly Clip[]): SampleFormat | undefined {
  const withSound = clips.filter(({ facts }) => facts.sound);
  const format = withSound[0]?.facts.sound;
  return format && withSound.every((clip) => isPcmIn(clip, format)) ? format : undefined;
}

const isPcmIn = ({ pcm, facts: { sound } }: Clip, { sampleRate, channels }: SampleFormat): boolean =>
  pcm !== undefined && sound?.sampleRate === sampleRate && sound.channels === channels;

function toSamples(bytes: Buffer, sampleBits: number): Float32Array {
  const samples = new Float32Array(Math.floor((8 * bytes.length) / sampleBits));
  decodePcm(bytes, sampleBits, samples);
  return samples;
}

function* storedSamples({ track, source, isBigEndian }: Required<Clip>['pcm'], fromMs: number) {
  const { sampleRate, channels, sampleBits } = track.facts.sound!;
  const blockBytes = (channels * sampleBits) / 8;
  const first = track.sampleAt(fromMs);
  if (!first) return;
  let at = Math.round(((fromMs - first.timeMs) * sampleRate) / 1000) * blockBytes;
  for (let number = first.number; number < track.length; number++, at = 0) {
    const { offset, size } = track.sample(number);
    for (; at < size; at += PIECE_FRAMES * blockBytes) {
      const read = source.read(offset + at, Math.min(PIECE_FRAMES * blockBytes, size - at));
      const bytes = read.subarray(0, read.length - (read.length % blockBytes));
      yield toSamples(isBigEndian ? Buffer.from(bytes).swap16() : bytes, sampleBits);
    }
  }
}

async function* decodedSamples(
  { path, facts }: Clip,
  fromMs: number,
  format: SampleFormat,
  signal: AbortSignal,
) {
  const seek = fromMs > 0 ? ['-ss', (fromMs / 1000).toFixed(6)] : [];
  const output = ['-map', '0:a:0', '-ar', format.sampleRate, '-ac', format.channels, '-f', 's16le'];
  const pieces = ffmpegOutput(
    `Playing ${printable(facts.sound!.codec.toUpperCase())} sound`,
    [...seek, ...mediaInputArgs(path), ...output],
    (PIECE_FRAMES * format.channels * FFMPEG_BITS) / 8,
    signal,
  );
  for await (const bytes of pieces) yield toSamples(bytes, FFMPEG_BITS);
}

/** Interleaved samples from `ms` on. Each part is cut or padded to its picture's length, and endless silence follows. */
export async function* samplesFrom(
  clips: readonly Clip[],
  ms: number,
  format: SampleFormat,
  signal: AbortSignal,
): AsyncGenerator<Float32Array, never> {
  const silence = new Float32Array(PIECE_FRAMES * format.channels);
  for (const { clip, fromMs } of clipsFrom(clips, ms)) {
    let left = Math.round(((clip.facts.durationMs - fromMs) * format.sampleRate) / 1000) * format.channels;
    const pieces = isPcmIn(clip, format)
      ? storedSamples(clip.pcm!, fromMs)
      : clip.facts.sound
        ? decodedSamples(clip, fromMs, format, signal)
        : [];
    for await (const samples of pieces) {
      yield samples.subarray(0, left);
      left -= samples.length;
      if (left <= 0) break;
    }
    for (; left > 0; left -= silence.length) yield silence.subarray(0, left);
  }
  for (;;) yield silence;
}
