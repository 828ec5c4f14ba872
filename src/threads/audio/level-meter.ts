import type { SampleFormat } from '../../devices/sound/sound.js';

const FALL_DB_PER_SECOND = 40;
const HOLD_MS = 1500;
/** The largest 16-bit sample, as near as a resampled one gets. */
const CLIP_LEVEL = 0.999;

/** The peak meter of one channel, from 0 to 1. It decays slowly, so a reader that polls seldom misses no peak. */
export class LevelMeter {
  level = 0;
  /** The peak hold: the highest recent level. */
  peak = 0;
  #peakAgeMs = 0;

  constructor(
    private readonly format: SampleFormat,
    private readonly channel: number,
  ) {}

  get clipped(): boolean {
    return this.peak >= CLIP_LEVEL;
  }

  add(samples: Float32Array): void {
    const { channels, sampleRate } = this.format;
    let highest = 0;
    for (let i = this.channel; i < samples.length; i += channels)
      highest = Math.max(highest, Math.abs(samples[i]!));
    const ms = (samples.length / channels / sampleRate) * 1000;
    this.level = Math.max(highest, this.level * 10 ** ((-FALL_DB_PER_SECOND * ms) / 20_000));
    this.#peakAgeMs += ms;
    if (this.level >= this.peak || this.#peakAgeMs > HOLD_MS) {
      this.peak = this.level;
      this.#peakAgeMs = 0;
    }
  }
}
