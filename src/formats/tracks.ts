import type { Rational } from './rational.js';

export interface PictureFormat {
  /** The codec's four-character code, such as `MJPG`. */
  fourcc: string;
  width: number;
  height: number;
  /** Bits per pixel. */
  depth: number;
  /** 0xRRGGBB colours, at depths up to 8. */
  palette?: readonly number[];
  /** Raw rows run from the top. Only read, never written. */
  topDown?: boolean;
  /** The `avcC` record of H.264 whose NAL units follow their lengths, as in MP4 and QuickTime. */
  config?: Uint8Array;
}

/** Per-track metadata in AVI. QuickTime and WAV files leave it out. */
export interface TrackDetails {
  name?: string;
  /** A Windows language id, such as 0x409 for US English. */
  language?: number;
  /** When it starts, in its own frames or blocks. */
  startTicks?: number;
  /** From 0 to 1. */
  quality?: number;
  /** Further header chunks, by their four-character ids. */
  extraHeaders?: Record<string, Uint8Array>;
}

export interface VideoTrack extends PictureFormat, TrackDetails {
  kind: 'video';
  rate: Rational;
}

/** Interleaved PCM: unsigned at 8 bits, signed little-endian at 16. */
export interface AudioTrack extends TrackDetails {
  kind: 'audio';
  sampleRate: number;
  channels: number;
  sampleBits: number;
  /** Of several sound tracks, players play the `main` one and offer the others. With a role, QuickTime keeps `name`. */
  role?: 'main' | 'alternate';
  /** In place of PCM, for sound that is already compressed at a constant rate. */
  encoding?: { formatTag: number; blockBytes: number; bytesPerSecond: number; extra?: Uint8Array };
}

/** Samples that are stored as they are, one to a tick. */
export interface OpaqueTrack extends TrackDetails {
  kind: 'text' | 'midi';
  rate: Rational;
  /** The content of its format chunk. */
  format?: Uint8Array;
}

/** A track of any kind with its raw AVI headers, so that it can be remuxed without being parsed. */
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

export type Track = VideoTrack | AudioTrack | OpaqueTrack | CopiedTrack;

/** A lone sound track has no role. Of several, the first is the one to play. */
export const soundRole = (position: number, count: number): AudioTrack['role'] =>
  count === 1 ? undefined : position === 0 ? 'main' : 'alternate';

/** The size of one sample of every channel. */
export const blockBytes = (track: AudioTrack): number =>
  track.encoding?.blockBytes ?? (track.channels * track.sampleBits) / 8;
