import type { SampleFormat } from '../../devices/sound/sound.js';
import { SampleQueue } from '../../formats/codecs/sound/sample-queue.js';
import {
  DELAY_WINDOWS,
  RNNOISE_FULL_SCALE,
  RNNOISE_RATE,
  WINDOW_FRAMES,
  type CleanWindow,
} from './rnnoise.js';
import { SpeedChanger } from './speed-changer.js';

/** The most that is held back: the delay, an unfinished window, and one to spare for resampling. */
export const DENOISER_LOOKAHEAD_MS = ((DELAY_WINDOWS + 2) * WINDOW_FRAMES * 1000) / RNNOISE_RATE;

/**
 * Takes the noise out of a microphone. No frame moves in time.
 * The result is the same on every channel, since cleaning a second one would cost as much again.
 */
export class Denoiser {
  readonly output: SampleQueue;
  readonly #noisy = new SampleQueue(1);
  readonly #cleaned = new SampleQueue(1);
  readonly #toRnnoiseRate: SpeedChanger;
  readonly #toTrackRate: SpeedChanger;
  /** The first windows to come back are from before the start of the stream. */
  #windowsToDrop = DELAY_WINDOWS;

  constructor(
    { sampleRate, channels }: SampleFormat,
    private readonly clean: CleanWindow,
  ) {
    this.output = new SampleQueue(channels);
    this.#toRnnoiseRate = new SpeedChanger(1, sampleRate / RNNOISE_RATE);
    this.#toTrackRate = new SpeedChanger(1, RNNOISE_RATE / sampleRate);
  }

  /** Empties the queue. */
  pass(queue: SampleQueue): void {
    this.#takeAsMono(queue);
    const noisy = this.#toRnnoiseRate.play(this.#noisy);
    for (; noisy.frames >= WINDOW_FRAMES; noisy.discard(WINDOW_FRAMES)) {
      const window = noisy.samples.subarray(0, WINDOW_FRAMES);
      this.clean(window);
      if (this.#windowsToDrop > 0) this.#windowsToDrop--;
      else this.#cleaned.extend(WINDOW_FRAMES).set(window);
    }
    this.#putOnAllChannels(this.#toTrackRate.play(this.#cleaned));
  }

  #takeAsMono(queue: SampleQueue): void {
    const { samples, channels, frames } = queue;
    const mono = this.#noisy.extend(frames);
    for (let frame = 0; frame < frames; frame++) {
      let sum = 0;
      for (let channel = 0; channel < channels; channel++) sum += samples[frame * channels + channel]!;
      // One NaN from a faulty device would stay in the network's state, and silence the rest of the recording.
      mono[frame] = Number.isFinite(sum) ? (sum / channels) * RNNOISE_FULL_SCALE : 0;
    }
    queue.discard(frames);
  }

  #putOnAllChannels(mono: SampleQueue): void {
    const { samples, frames } = mono;
    const { channels } = this.output;
    const target = this.output.extend(frames);
    for (let frame = 0, at = 0; frame < frames; frame++)
      for (let channel = 0; channel < channels; channel++)
        target[at++] = samples[frame]! / RNNOISE_FULL_SCALE;
    mono.discard(frames);
  }
}
