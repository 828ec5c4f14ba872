/* What the main thread and the player thread tell each other. */
import type { Size } from '../../../screen-data/geometry.js';
import type { MediaFacts } from '../../files/media-facts.js';
import type { Preview } from '../state/preview.js';

/** Where to go, and whether to play from there. */
export interface Cue {
  /** Reports name it, so that those of an earlier cue can be told apart. */
  number: number;
  frame: number;
  play?: { lastFrame: number; withSound: boolean };
}

/** Values from 0 to 1 for equal stretches of a recording. */
export interface Overview {
  /** How much the picture changes, against the most that it does. Absent if only ffmpeg reads the container. */
  activity?: Float32Array;
  /** The sound's peaks. */
  levels?: Float32Array;
  /** Why there are no levels, though there is sound. */
  levelsFault?: string;
}

export type PlayerCommand =
  | { type: 'open'; id: number; paths: readonly string[] }
  | { type: 'cue'; cue: Cue }
  | { type: 'resize'; box: Size }
  /** The last `frame` report has been drawn. No other is sent until then. */
  | { type: 'drawn' }
  | { type: 'lowerPriority' }
  | { type: 'close' };

export type PlaybackReport =
  | { type: 'opened'; facts: MediaFacts }
  | { type: 'overview'; overview: Overview }
  | { type: 'soundFailed'; text: string }
  /** There is a `picture` only if it differs from the last, and a `fault` if there can be none. */
  | { type: 'frame'; cue: number; frame: number; picture?: Omit<Preview, 'serial'>; fault?: string };

/** `id` is that of the `open` command. */
export type PlayerReport = PlaybackReport & { id: number };
