/* What the pipeline needs of a sound system. */
import { KrutError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';

export interface SoundSourceInfo {
  name: string;
  description: string;
  /** `system` carries what the desktop plays. */
  kind: 'mic' | 'system';
  /** Whether `--audio mic` or `--audio system` takes this one. */
  default: boolean;
  /** How many inputs it has. */
  channels?: number;
  /** It was chosen as the default and not by name, so a new default takes its place. */
  followsDefault?: boolean;
}

export interface SampleFormat {
  sampleRate: number;
  channels: number;
}

export interface WantedFormat extends SampleFormat {
  /** One input of a microphone is to be picked, so its inputs must not be mixed. */
  input?: number;
}

/** The format in which a source is to be delivered. */
export type FormatOf = (source: SoundSourceInfo) => WantedFormat;

export interface SoundChunk {
  /** Which of the capture's sources it is from. */
  input: number;
  /** Interleaved, from -1 to 1. Valid only during the call that delivers it. */
  samples: Float32Array;
  /** Set if it has the device's own inputs, in place of the channels that were wanted: how many. */
  inputs?: number;
  /** How long ago its first sample was captured or played. Negative for desktop audio that is yet to be played. */
  ageMs: number;
  /** The part of `ageMs` that is device latency, and so applies to later chunks too. */
  latencyMs: number;
  /** The first chunk of a newly opened device, which does not continue the one before. */
  isFirst?: boolean;
}

export const cannotOpen = (source: string, cause: string): KrutError =>
  new KrutError(
    `The sound source ${quoted(source)} cannot be opened (${cause}). Pick one from "krut-tui devices".`,
  );

/** A source that fails delivers nothing until it comes back. Only a new default ever takes its place. */
export interface SoundCapture {
  /** What each input records, or last recorded. An entry is replaced when it changes, and keeps its kind. */
  readonly sources: readonly SoundSourceInfo[];
  /** Whether an input's device gives silence because it is muted or at volume 0. Absent where that is not known. */
  isMuted?(input: number): boolean;
  /** Whether an input's speakers are so low that the level that programs play cannot be restored. */
  isFaint?(input: number): boolean;
  /** Sleeps until there is sound or the time is over, and delivers what there is. */
  poll(timeoutMs: number, deliver: (chunk: SoundChunk) => void): void | Promise<void>;
  close(): void | Promise<void>;
}
