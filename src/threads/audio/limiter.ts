import type { SampleFormat } from '../../devices/sound/sound.js';
import { SampleQueue } from '../../formats/codecs/sound/sample-queue.js';
import { LimiterGain } from './limiter-gain.js';
import type { SoundBlock } from './mixer.js';

/** The gain falls over this long before a peak. Shorter is heard as a click; longer dulls what comes before. */
const LOOKAHEAD_MS = 5;

function passesFullScale(samples: Float32Array): boolean {
  for (let i = 0; i < samples.length; i++) if (Math.abs(samples[i]!) > 1) return true;
  return false;
}

/**
 * Turns each track down, on its own, where it would pass full scale, and leaves all other samples as they are.
 * It holds back the last few milliseconds to see peaks coming. No frame moves in time.
 */
export class Limiter {
  readonly #queue: SampleQueue;
  readonly #gains: LimiterGain[];
  readonly #lookaheadFrames: number;
  #endMs = 0;

  /** `channels` counts those of all tracks, each of which has the format of `track`. */
  constructor(
    private readonly track: SampleFormat,
    channels: number,
  ) {
    this.#lookaheadFrames = Math.round((LOOKAHEAD_MS * track.sampleRate) / 1000);
    this.#queue = new SampleQueue(channels);
    this.#gains = Array.from(
      { length: channels / track.channels },
      () => new LimiterGain(track.sampleRate, this.#lookaheadFrames + 1),
    );
  }

  /** Takes the next block of a continuous stream, and returns the part of the stream that is ready. */
  pass({ startMs, samples }: SoundBlock): SoundBlock {
    const queue = this.#queue;
    const heldFrames = queue.frames;
    const frames = samples.length / queue.channels;
    queue.extend(frames).set(samples);
    const mayClip = passesFullScale(samples);
    this.#gains.forEach((gain, number) => {
      if (mayClip || !gain.isAtRest) this.#limit(gain, number * this.track.channels, heldFrames);
    });
    const readyFrames = Math.max(0, queue.frames - this.#lookaheadFrames);
    const ready = queue.samples.subarray(0, readyFrames * queue.channels);
    queue.discard(readyFrames);
    const frameMs = 1000 / this.track.sampleRate;
    this.#endMs = startMs + frames * frameMs;
    return { startMs: startMs - heldFrames * frameMs, samples: ready };
  }

  /** Returns what is held back, at the end of the stream. */
  flush(): SoundBlock {
    const silence = new Float32Array(this.#lookaheadFrames * this.#queue.channels);
    return this.pass({ startMs: this.#endMs, samples: silence });
  }

  #limit(gain: LimiterGain, firstChannel: number, firstNewFrame: number): void {
    const { samples, channels: stride } = this.#queue;
    const { channels } = this.track;
    const behind = this.#lookaheadFrames * stride;
    for (let at = firstNewFrame * stride + firstChannel; at < samples.length; at += stride) {
      let peak = 0;
      for (let i = at; i < at + channels; i++) peak = Math.max(peak, Math.abs(samples[i]!));
      const factor = gain.next(peak);
      if (factor < 1 && at >= behind) for (let i = at; i < at + channels; i++) samples[i - behind]! *= factor;
    }
  }
}
