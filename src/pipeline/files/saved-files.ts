import type { Size } from '../../screen-data/geometry.js';

export interface RecordedFile {
  path: string;
  sizeBytes: number;
  durationMs: number;
  frames: number;
  /** As the writer opens a draft: the name that it is to get. */
  finalPath?: string;
}

export interface Snapshot extends Size {
  path: string;
  sizeBytes: number;
}
