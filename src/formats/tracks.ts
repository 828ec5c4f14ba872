import type { Rational } from './rational.js';

export interface PictureFormat {
  /** The codec's four-character code, such as `MJPG`. */
  fourcc: string;
  width: number;
  height: number;
  /** Bits per pixel. */
  depth: number;
}

export interface VideoTrack extends PictureFormat {
  kind: 'video';
  rate: Rational;
}

/** Interleaved PCM: unsigned at 8 bits, signed little-endian at 16. */
export interface AudioTrack {
  kind: 'audio';
  sampleRate: number;
  channels: number;
  sampleBits: number;
}

/** A track of any kind as an AVI file describes it, so that it can be carried over without being understood. */
export interface CopiedTrack {
  kind: 'copied';
  /** Such as `vids` or `auds`. */
  type: string;
  /** The content of its `strh` chunk. */
  header: Buffer;
  /** Its other header chunks, whole. */
  chunks: Buffer[];
  /** Ticks per second. */
  rate: Rational;
  /** Bytes per tick, or 0 where each chunk is one tick. */
  sampleBytes: number;
  picture?: PictureFormat;
  /** The last two letters of its chunks' ids. */
  chunkSuffix?: string;
}

export type Track = VideoTrack | AudioTrack | CopiedTrack;

/** The size of one sample of every channel. */
export const blockBytes = (track: AudioTrack): number => (track.channels * track.sampleBits) / 8;
