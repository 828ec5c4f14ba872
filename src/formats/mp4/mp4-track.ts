/* The two kinds of track that we write, and their sample entries. */
import {
  audioSpecificConfig,
  MAX_CHANNEL_BYTES,
  meanPacketBytes,
  PACKET_SAMPLES,
  type AacFormat,
} from '../codecs/aac/format.js';
import { atom, be16, be32, visualSampleEntry } from '../mov/atoms.js';
import type { TrackLabel } from '../mov/track-atoms.js';
import type { Rational } from '../rational.js';

/** Players round the time of a seek to a tick. */
const MIN_VIDEO_TIMESCALE = 10_000;
/** Descriptor tags and field values of ISO/IEC 14496-1. */
export const DESCRIPTOR = { stream: 3, decoderConfig: 4, decoderSpecificInfo: 5, syncLayer: 6 };
const MPEG4_AUDIO = 0x40;
const AUDIO_STREAM = 0x15;
const SYNC_LAYER_OF_MP4 = 2;

export interface Mp4Track extends TrackLabel {
  /** Ticks per second. */
  timescale: number;
  sampleTicks: number;
  /** In place of `sampleTicks`, for frames that differ in length: that of each. */
  frameTicks?: readonly number[];
  /** What is decoded but not played at the start. */
  skipTicks: number;
  /** Undefined for sound. */
  size: { width: number; height: number } | undefined;
  sampleEntry: Buffer;
}

/** How long the first `count` samples last. */
export const ticksOf = ({ sampleTicks, frameTicks }: Mp4Track, count: number): number =>
  frameTicks?.slice(0, count).reduce((sum, ticks) => sum + ticks, 0) ?? count * sampleTicks;

export function avcTrack(
  { width, height, rate }: { width: number; height: number; rate: Rational },
  config: Uint8Array,
): Mp4Track {
  const factor = Math.ceil(MIN_VIDEO_TIMESCALE / rate.num);
  return {
    timescale: factor * rate.num,
    sampleTicks: factor * rate.den,
    skipTicks: 0,
    size: { width, height },
    sampleEntry: visualSampleEntry('avc1', { width, height }, 0, atom('avcC', config)),
  };
}

function descriptor(tag: number, ...parts: Uint8Array[]): Buffer {
  const content = Buffer.concat(parts);
  return Buffer.concat([Buffer.of(tag, content.length), content]);
}

export function aacTrack(format: AacFormat, skipSamples: number, { name, role }: TrackLabel): Mp4Track {
  const { sampleRate, channels } = format;
  const maxBitRate = Math.ceil((8 * meanPacketBytes(format) * sampleRate) / PACKET_SAMPLES);
  const variableBitRate = 0;
  const stream = descriptor(
    DESCRIPTOR.stream,
    Buffer.alloc(3),
    descriptor(
      DESCRIPTOR.decoderConfig,
      Buffer.of(MPEG4_AUDIO, AUDIO_STREAM, 0),
      be16(channels * MAX_CHANNEL_BYTES),
      be32([maxBitRate, variableBitRate]),
      descriptor(DESCRIPTOR.decoderSpecificInfo, audioSpecificConfig(format)),
    ),
    descriptor(DESCRIPTOR.syncLayer, Buffer.of(SYNC_LAYER_OF_MP4)),
  );
  return {
    name,
    role,
    timescale: sampleRate,
    sampleTicks: PACKET_SAMPLES,
    skipTicks: skipSamples,
    size: undefined,
    sampleEntry: atom(
      'mp4a',
      be16(0, 0, 0, 1, 0, 0, 0, 0, channels, 16, 0, 0, sampleRate, 0),
      atom('esds', be32([0]), stream),
    ),
  };
}
