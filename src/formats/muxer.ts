import type { Chapter } from './chapters.js';

/** Streams samples into a container, in the order given. */
export interface Muxer {
  /** The most that finishing would add to the file. */
  readonly indexBytes: number;
  /** The frames, or blocks of sound, in a track so far. */
  ticks(track: number): number;
  /** Adds a frame, or whole blocks of sound. An empty frame repeats the one before it. */
  write(track: number, bytes: Uint8Array, keyframe: boolean): void;
  /** Adds a chapter, after the first frame and in the order of their starts. Absent where there is no video. */
  writeChapter?(chapter: Chapter): void;
  /** Makes the headers describe all that is written, so that the file plays if nothing more ever comes. */
  refreshHeaders(): void;
  /** After a failed write: discards the samples that end past `size`, so that `finish` can reuse their space. */
  rewind(size: number): void;
  /** Finishing twice is harmless. */
  finish(): void;
}

/** An upper bound on a finished file's size, for planning before anything is written. */
export interface SizeModel {
  /** The most that one sample adds to the file, its index entries included. */
  sampleBytes(payloadBytes: number): number;
  /** In place of `sampleBytes` for sound, where the container stores that differently. */
  soundBytes?(pcmBytes: number): number;
  /** What a file with chapters takes besides the `chapterBytes` of each. */
  chapterListBytes?: number;
  /** The most that a file takes, given the sum of `sampleBytes` over its samples. */
  fileBytes(samplesBytes: number): number;
}
