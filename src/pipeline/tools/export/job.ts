/* What every writer of an export gets. */
import type { Chapter } from '../../../formats/chapters.js';
import type { Footage } from '../../edit/footage.js';
import type { ResolvedEdit } from '../../edit/resolve.js';

export interface Job {
  footage: Footage;
  edit: ResolvedEdit;
  /** In the output's time. */
  chapters: Chapter[];
  /** A writer may give up, with `TooLarge`, once it has passed this. */
  maxBytes: number;
  signal: AbortSignal;
  /** From 0 to 1, within this writer's work. */
  onProgress: (share: number) => void;
  /** Told of a frame of the source that does not decode. */
  onDamage: (frame: number) => void;
}

export class TooLarge extends Error {}

/** The job with its progress going from one share of the whole to another. */
export const within = (job: Job, from: number, to: number): Job => ({
  ...job,
  onProgress: (share) => job.onProgress(from + (to - from) * Math.min(1, share)),
});
