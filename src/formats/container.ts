/* The interface that each entry of `CONTAINERS` implements. */
import type { CodecName } from './codecs/codecs.js';
import type { ByteSink } from './io/byte-sink.js';
import type { ByteSource } from './io/byte-source.js';
import type { MovieContents } from './movie.js';
import type { Muxer, SizeModel } from './muxer.js';
import { soundRole, type AudioTrack, type VideoTrack } from './tracks.js';

/** The tracks of a recording. */
export interface Tracks {
  /** In an audio-only recording this track is not stored, and only supplies the slot rate. */
  video: VideoTrack;
  audio: AudioTrack | undefined;
  /** With several sound tracks, each in the format of `audio`: their names. The first is the one to play. */
  audioNames?: readonly string[];
  /** From `newRecordingId`, and the same in every part. */
  recordingId?: Uint8Array;
}

export const soundTracks = ({ audio, audioNames }: Tracks): AudioTrack[] =>
  !audio
    ? []
    : (audioNames?.map((name, i) => ({ ...audio, name, role: soundRole(i, audioNames.length) })) ?? [audio]);

export const trackList = (tracks: Tracks): (VideoTrack | AudioTrack)[] => [
  tracks.video,
  ...soundTracks(tracks),
];

export interface MuxerOptions {
  aviVersion: 1 | 2;
}

export interface RepairReport {
  frames: number;
  durationMs: number;
  /** The bytes of truncated chunks, and of any other data that is not a valid chunk. */
  lostBytes: number;
}

/** Writes a mended copy of a file. It yields its progress from 0 to 1. */
export type Repair = (sink: ByteSink) => Generator<number, RepairReport>;

/** A container's name is also the extension of its files. */
export interface Container {
  /** The display name. */
  title: string;
  /** Matches the first twelve bytes of its files, read as Latin-1. */
  signature: RegExp;
  hasVideo: boolean;
  /** The video codecs that it can hold, if not all. */
  codecs?: readonly CodecName[];
  /** Its sound is AAC, where that of the others is PCM. */
  hasAacSound?: boolean;
  /** Its PCM is little-endian, and unsigned at 8 bits, whoever wrote it. */
  hasWavePcm?: boolean;
  /** A track has one rate. Otherwise each frame has a duration of its own. */
  hasFixedRate: boolean;
  /** Whether players need a non-empty frame now and then. */
  needsRealFrames: boolean;
  /** Players can seek in it without the index that finishing adds, so no frame is given up to make room for one. */
  isIndexOptional?: boolean;
  /** The most frames in one file, if there is a limit. */
  maxFrames?: number;
  /** The most blocks of sound in one file. */
  maxBlocks: number;
  maxBytes(options: MuxerOptions): number;
  sizeModel(tracks: Tracks): SizeModel;
  /** `previous` wrote the part before this one, and is finished. */
  createMuxer(sink: ByteSink, tracks: Tracks, options: MuxerOptions, previous?: Muxer): Muxer;
  read(source: ByteSource): MovieContents;
  /** Whether the file was finalised. Absent for containers whose files are valid at every moment. */
  isFinished?(source: ByteSource): boolean;
  /** Throws if the file is already known to be beyond repair. */
  repair(source: ByteSource): Repair;
}
