import { setTimeout } from 'node:timers/promises';
import { toKrutError } from '../../messages/errors.js';
import type { Footage } from '../../pipeline/edit/footage.js';
import { SourcePictures } from '../../pipeline/edit/source-pictures.js';
import type { FrameRange } from '../../pipeline/files/frame-times.js';
import { frameCount, timeOfFrame } from '../../pipeline/files/media-facts.js';
import { drawThumbnail } from '../../pipeline/picture/thumbnail.js';
import type { PlaybackReport } from '../../pipeline/edit/player-messages.js';
import type { Size } from '../../screen-data/geometry.js';
import { binChanges, measureLevels } from './overview.js';

/** More than any terminal has columns. */
const OVERVIEW_BINS = 1024;
const DETAIL_BINS = 256;
/** What is only passed, on the way down the list or while zooming, is not measured. */
const DELAY_MS = 150;
/** Pixels between thumbnails. */
const GAP = 2;

type Work = (signal: AbortSignal) => Promise<void>;

/** Measures what the timeline shows, in the background. A request ends the last one of its kind. */
export class TimelineData {
  readonly #running = new Map<string, AbortController>();

  constructor(
    private readonly footage: Footage,
    private readonly changes: Promise<Float32Array | undefined>,
    private readonly signal: AbortSignal,
    private readonly report: (report: PlaybackReport) => void,
  ) {
    this.#measure('overview', { first: 0, end: frameCount(footage.facts) }, OVERVIEW_BINS);
  }

  detail(frames: FrameRange): void {
    this.#measure('detail', frames, DETAIL_BINS);
  }

  /** Each shows a frame of the stretch that it lies over. */
  thumbnails({ first, end }: FrameRange, { width, height }: Size): void {
    const { facts, times } = this.footage;
    const shape = facts.picture;
    if (!shape) return;
    this.#start('thumbnails', async (signal) => {
      const count = Math.max(1, Math.round(width / (GAP + (height * shape.width) / shape.height)));
      const size = { width: Math.max(1, Math.floor(width / count) - GAP), height };
      const [pixels, one] = [new Int32Array(width * height), new Int32Array(size.width * height)];
      const pictures = new SourcePictures(this.footage, signal, () => {});
      try {
        for (let i = 0; i < count; i++) {
          const frameAt = (share: number): number =>
            times.frameAt(timeOfFrame(facts, first + ((i + share) * (end - first)) / count));
          drawThumbnail(
            (await pictures.at(this.#quickestFrame(frameAt(0), frameAt(0.5)))).picture,
            size,
            one,
          );
          const left = Math.round((i * width) / count);
          for (let y = 0; y < height; y++)
            pixels.set(one.subarray(y * size.width, (y + 1) * size.width), y * width + left);
        }
        signal.throwIfAborted();
        this.report({ type: 'thumbnails', picture: { width, height, pixels } });
      } finally {
        await pictures.close();
      }
    });
  }

  /** The last keyframe from `first` to `last`, which takes no other frame to decode, or else `last`. */
  #quickestFrame(first: number, last: number): number {
    for (let frame = last; frame >= first; frame--) if (this.footage.sampleOf(frame)?.keyframe) return frame;
    return last;
  }

  #measure(type: 'overview' | 'detail', frames: FrameRange, bins: number): void {
    const { clips, facts } = this.footage;
    this.#start(type, async (signal) => {
      const changes = await this.changes;
      const overview = { ...frames, activity: changes && binChanges(changes, frames, bins) };
      this.report({ type, overview });
      if (!facts.sound) return;
      const levels = await measureLevels(clips, facts, frames, bins, signal).then(
        (levels) => ({ levels }),
        (error: unknown) => ({ levelsFault: toKrutError(error).message }),
      );
      if (!signal.aborted) this.report({ type, overview: { ...overview, ...levels } });
    });
  }

  /** A failure leaves that part of the timeline empty. The player names the cause, as it meets the same one. */
  #start(kind: string, work: Work): void {
    this.#running.get(kind)?.abort();
    const stop = new AbortController();
    this.#running.set(kind, stop);
    const signal = AbortSignal.any([this.signal, stop.signal]);
    setTimeout(DELAY_MS, undefined, { signal })
      .then(() => work(signal))
      .catch(() => {});
  }
}
