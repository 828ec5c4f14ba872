/* What the main thread and the player thread tell each other. */
import type { Rect, Size } from '../../screen-data/geometry.js';
import type { Edit, TimedBox } from './description.js';
import type { Segment } from './time-map.js';
import type { FrameRange } from '../files/frame-times.js';
import type { MediaFacts } from '../files/media-facts.js';

/** Its pixels are 0xRRGGBB. */
type Thumbnail = Size & { pixels: Int32Array };

/** Where to go, and whether to play from there. */
export interface Cue {
  /** Reports name it, so that those of an earlier cue can be told apart. */
  number: number;
  frame: number;
  play?: { lastFrame: number; withSound: boolean };
  /** Shows this part of the source, with its masks but no crop or zoom, for a box to be drawn on. */
  part?: Rect;
}

/** What an edit comes to. */
export interface Outcome {
  segments: Segment[];
  /** Those that were given, and those that were found. */
  zooms: TimedBox[];
  /** A guess at the size of an MP4 file. */
  sizeBytes?: number;
  /** From 0 to 1, while the recording is still being searched for redactions, zooms or waits. */
  searched?: number;
  /** Why the search failed. */
  fault?: string;
}

/** Values from 0 to 1 for equal stretches of some frames of a recording. */
export interface Overview extends FrameRange {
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
  | { type: 'edit'; number: number; edit: Edit }
  | { type: 'resize'; box: Size }
  /** Asks for a closer overview of these frames. */
  | { type: 'detail'; frames: FrameRange }
  /** Asks for a row of pictures of these frames, of this size in all. */
  | { type: 'thumbnails'; frames: FrameRange; size: Size }
  /** The last `frame` report has been drawn. No other is sent until then. */
  | { type: 'drawn' }
  | { type: 'lowerPriority' }
  | { type: 'close' };

export type PlaybackReport =
  | { type: 'opened'; facts: MediaFacts }
  | { type: 'overview' | 'detail'; overview: Overview }
  | { type: 'thumbnails'; picture: Thumbnail }
  /** `number` is that of the `edit` command. */
  | { type: 'outcome'; number: number; outcome: Outcome }
  | { type: 'soundFailed'; text: string }
  /** There is a `picture` only if it differs from the last, and a `fault` if there can be none. */
  | {
      type: 'frame';
      cue: number;
      frame: number;
      isLast: boolean;
      picture?: Thumbnail;
      fault?: string;
    };

/** `id` is that of the `open` command. */
export type PlayerReport = PlaybackReport & { id: number };
