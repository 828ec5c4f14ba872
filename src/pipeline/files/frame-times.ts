import { framesOfCut, variableFramesOfCut } from '../../formats/cut.js';
import { clamp } from '../../screen-data/geometry.js';
import type { MediaFacts } from './media-facts.js';

/** Frames `first` up to `end`. */
export interface FrameRange {
  first: number;
  end: number;
}

/** Rounding must not put a frame's own start into the frame before. */
const SLACK_MS = 1e-6;

/** When each frame of a recording starts. */
export class FrameTimes {
  readonly count: number;

  /** With `startsMs` the frames keep to no one rate, and `fps` is their average. */
  constructor(
    readonly fps: number,
    readonly durationMs: number,
    readonly startsMs?: readonly number[],
  ) {
    this.count = startsMs?.length ?? Math.max(1, Math.round((durationMs * fps) / 1000));
  }

  /** At the rate that the facts state, as the player counts frames. */
  static even({ fps, durationMs }: MediaFacts): FrameTimes {
    return new FrameTimes(fps, durationMs);
  }

  /** Of files that play one after the other. */
  static of(clips: readonly { facts: MediaFacts; frameTimesMs?: readonly number[] }[]): FrameTimes {
    const durationMs = clips.reduce((sum, { facts }) => sum + facts.durationMs, 0);
    const fps = Math.max(...clips.map(({ facts }) => facts.fps));
    if (!clips.some(({ frameTimesMs }) => frameTimesMs)) return new FrameTimes(fps, durationMs);
    let endMs = 0;
    const startsMs = clips.flatMap(({ facts, frameTimesMs }) => {
      const [own, startMs] = [new FrameTimes(facts.fps, facts.durationMs, frameTimesMs), endMs];
      endMs += facts.durationMs;
      return Array.from({ length: own.count }, (_, frame) => startMs + own.startOf(frame));
    });
    return new FrameTimes((1000 * startsMs.length) / durationMs, durationMs, startsMs);
  }

  /** The first frame also covers any wait before it. The one after the last starts at the end. */
  startOf(frame: number): number {
    if (frame <= 0) return 0;
    return frame >= this.count ? this.durationMs : (this.startsMs?.[frame] ?? (1000 * frame) / this.fps);
  }

  /** A time that is safe from rounding. */
  middleOf(frame: number): number {
    return (this.startOf(frame) + this.startOf(frame + 1)) / 2;
  }

  frameAt(ms: number): number {
    if (!this.startsMs) return clamp(Math.floor(((ms + SLACK_MS) * this.fps) / 1000), 0, this.count - 1);
    let [low, high] = [0, this.count - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.startsMs[middle]! <= ms + SLACK_MS) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** The frames that show at some time in a stretch, and at least one. */
  showing({ from = 0, to = Infinity }: { from?: number; to?: number }): FrameRange {
    return this.startsMs
      ? variableFramesOfCut(from, to, this.startsMs)
      : framesOfCut(from, to, this.fps, this.count);
  }
}
