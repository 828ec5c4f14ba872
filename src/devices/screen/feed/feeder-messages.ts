/* What a `FedScreen` sends to its feeder thread. */
import type { MessagePort } from 'node:worker_threads';
import type { Rect } from '../../../screen-data/geometry.js';
import type { SourceSettings } from '../screen.js';
import type { PlacedDisplay } from './displays.js';

export type FeedName = 'screenshot' | 'ffmpeg';

export interface FeederData {
  name: FeedName;
  /** The parts of displays that lie in the area, each in its display's own coordinates. */
  parts: { display: PlacedDisplay; part: Rect; memory: SharedArrayBuffer }[];
  /** Carries commands to the feeder, and error messages back. */
  port: MessagePort;
  /** Set once the feeder's child processes have exited. */
  closed: Int32Array;
}

export type FeederCommand = 'screenshot' | 'close' | SourceSettings;
