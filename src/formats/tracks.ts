import type { Rational } from './rational.js';

export interface VideoTrack {
  kind: 'video';
  /** The codec's four-character code, such as `MJPG`. */
  fourcc: string;
  width: number;
  height: number;
  /** Bits per pixel. */
  depth: number;
  rate: Rational;
}

/** Interleaved PCM: unsigned at 8 bits, signed little-endian at 16. */
export interface AudioTrack {
  kind: 'audio';
  sampleRate: number;
  channels: number;
  sampleBits: number;
}

export type Track = VideoTrack | AudioTrack;

/** The size of one sample of every channel. */
export const blockBytes = (track: AudioTrack): number => (track.channels * track.sampleBits) / 8;
