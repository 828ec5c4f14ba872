import type { SampleFormat } from '../../devices/sound/sound.js';
import { SampleQueue } from '../../formats/codecs/sound/sample-queue.js';
import type { Timeline } from '../../pipeline/shared/time/timeline.js';
import type { SoundBlock } from './mixer.js';
import { Splicer } from './splicer.js';

/** Cuts the mixer's continuous stream down to the recorded spans. Output frame n is at n / rate in the recording. */
export class PauseCutter {
  readonly output: SampleQueue;
  readonly #splicer: Splicer;
  readonly #framesPerMs: number;
  #spanNumber = 0;
  #framesPassed = 0;

  constructor(
    format: SampleFormat,
    private readonly timeline: Pick<Timeline, 'span'>,
  ) {
    this.output = new SampleQueue(format.channels);
    this.#splicer = new Splicer(format);
    this.#splicer.markDiscontinuity();
    this.#framesPerMs = format.sampleRate / 1000;
  }

  pass({ startMs, samples }: SoundBlock): void {
    const { channels } = this.output;
    const frames = (ms: number): number => Math.round(ms * this.#framesPerMs);
    for (let span; (span = this.timeline.span(this.#spanNumber)); this.#spanNumber++) {
      // Whole frames throughout, so that rounding cannot differ from block to block.
      const blockStart = frames(startMs) - frames(span.startMs) + frames(span.offsetMs);
      const blockEnd = blockStart + samples.length / channels;
      const spanEnd = frames(span.offsetMs + span.endMs - span.startMs);
      const end = Math.min(blockEnd, spanEnd);
      if (end > this.#framesPassed) {
        const target = this.output.extend(end - this.#framesPassed).fill(0);
        const from = Math.max(blockStart, this.#framesPassed);
        if (from < end) {
          target.set(
            samples.subarray((from - blockStart) * channels, (end - blockStart) * channels),
            (from - this.#framesPassed) * channels,
          );
        }
        this.#splicer.smooth(target);
        this.#framesPassed = end;
      }
      if (blockEnd < spanEnd) return;
      this.#splicer.markDiscontinuity();
    }
  }

  /** Fades out the last sample, since silence may pad the audio to the end of the last video frame. */
  close(): void {
    this.#splicer.markDiscontinuity();
    this.#splicer.smooth(this.output.extend(this.#splicer.fadeFrames).fill(0));
  }
}
