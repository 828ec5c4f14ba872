import type { SampleFormat } from '../../devices/sound/sound.js';
import { SampleQueue } from '../../formats/codecs/sound/sample-queue.js';
import { DeadChannelDetector, DECISION_WINDOWS, WINDOW_MS } from './dead-channel-detector.js';
import { stereoLevels } from './stereo-levels.js';

/** The most that is held back, with a window to spare for rounding. */
export const LOOKAHEAD_MS = (DECISION_WINDOWS + 2) * WINDOW_MS;

/**
 * Turns a microphone's two channels into the track's, and centres the sound while one of them is dead. It reads ahead,
 * so that a change is over before the sound that caused it. No frame moves in time.
 */
export class MicCentrer {
  readonly output: SampleQueue;
  readonly #input = new SampleQueue(2);
  readonly #windowFrames: number;
  #detector = new DeadChannelDetector();
  #windowsMeasured = 0;
  #windowsToIgnore = 0;
  /** How much of each channel is added to the other. Adding, unlike copying, loses nothing if the guess is wrong. */
  #crossfeed = 0;

  constructor({ sampleRate, channels }: SampleFormat) {
    this.output = new SampleQueue(channels);
    this.#windowFrames = Math.round((WINDOW_MS * sampleRate) / 1000);
  }

  get liveChannel(): DeadChannelDetector['liveChannel'] {
    return this.#detector.liveChannel;
  }

  /** What follows is from another microphone. */
  reset(): void {
    this.#detector = new DeadChannelDetector();
    // The old one's last samples are in the unfinished window, and their fade may reach into the next.
    this.#windowsToIgnore = 2;
  }

  /** Empties the queue, which holds stereo. */
  pass(queue: SampleQueue): void {
    this.#input.extend(queue.frames).set(queue.samples);
    queue.discard(queue.frames);
    while (this.#input.frames >= (this.#windowsMeasured + 1) * this.#windowFrames) {
      if (this.#windowsToIgnore > 0) this.#windowsToIgnore--;
      else this.#detector.add(stereoLevels(this.#window(this.#windowsMeasured)));
      if (this.#windowsMeasured < DECISION_WINDOWS) this.#windowsMeasured++;
      else this.#releaseWindow();
    }
  }

  #window(number: number): Float32Array {
    return this.#input.samples.subarray(
      2 * number * this.#windowFrames,
      2 * (number + 1) * this.#windowFrames,
    );
  }

  #releaseWindow(): void {
    const frames = this.#windowFrames;
    const source = this.#window(0);
    const target = this.output.extend(frames);
    const isMono = this.output.channels === 1;
    const from = this.#crossfeed;
    const to = (this.#crossfeed = Number(this.#detector.isOneSided));
    for (let frame = 0; frame < frames; frame++) {
      const crossfeed = from + ((to - from) * frame) / frames;
      const left = source[2 * frame]! + crossfeed * source[2 * frame + 1]!;
      const right = source[2 * frame + 1]! + crossfeed * source[2 * frame]!;
      if (isMono) target[frame] = (left + right) / 2;
      else {
        target[2 * frame] = left;
        target[2 * frame + 1] = right;
      }
    }
    this.#input.discard(frames);
  }
}
