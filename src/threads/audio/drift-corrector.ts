import { MAX_SOUND_ERROR_MS } from '../../config/options.js';
import type { SampleFormat } from '../../devices/sound/sound.js';
import { Resampler } from '../../formats/codecs/sound/resampler.js';
import { SampleQueue } from '../../formats/codecs/sound/sample-queue.js';
import { clamp } from '../../screen-data/geometry.js';
import { Splicer } from './splicer.js';

/** Per second. Higher turns timing jitter into wavering pitch; lower lets a wrong device rate stray further. */
const GAIN = 0.4;
/** This makes the loop critically damped. */
const INTEGRAL_GAIN = GAIN ** 2 / 4;
const SMOOTHING_MS = 400;
/** Two percent is a third of a semitone. Real clocks are within a hundredth of that. */
const MAX_STRETCH = 0.02;
/** A large error must last this long before a resync. Shorter lets one late timestamp cause a glitch. */
const CONFIRM_MS = 120;

export interface SyncOptions extends SampleFormat {
  audioSync: boolean;
  maxLag: number;
  maxAhead: number;
}

/**
 * Syncs one device's audio to the clock: output frame n belongs at `startMs` + n / rate. Drift is
 * corrected by slow resampling. A timestamp jump is corrected at once, by inserting silence or dropping samples.
 */
export class DriftCorrector {
  readonly output: SampleQueue;
  /** Smoothed. Positive when the device lags the clock. */
  driftMs = 0;
  /** False until the first samples arrive, and while silence is being inserted. */
  flowing = false;
  readonly #options: SyncOptions;
  readonly #framesPerMs: number;
  readonly #resampler: Resampler;
  readonly #splicer: Splicer;
  /** Samples whose timestamps have jumped, held back until the jump is confirmed or ruled out. */
  readonly #held: SampleQueue;
  #heldErrorMs = 0;
  #framesMade = 0;
  #integral = 0;

  constructor(
    options: SyncOptions,
    private readonly startMs: number,
  ) {
    this.#options = options.audioSync
      ? options
      : { ...options, maxLag: MAX_SOUND_ERROR_MS, maxAhead: MAX_SOUND_ERROR_MS };
    this.#framesPerMs = options.sampleRate / 1000;
    this.#resampler = new Resampler(options.channels);
    this.#splicer = new Splicer(options);
    this.#held = new SampleQueue(options.channels);
    this.output = new SampleQueue(options.channels);
  }

  /** The clock time at which the next input would be placed. */
  get positionMs(): number {
    return (
      this.startMs +
      (this.#framesMade + this.#resampler.pendingFrames + this.#held.frames) / this.#framesPerMs
    );
  }

  /** Adds samples, the first of which has the timestamp `atMs`. */
  push(samples: Float32Array, atMs: number): void {
    const errorMs = atMs - this.positionMs;
    if (!this.flowing) return this.#resync(samples, errorMs);
    const frames = samples.length / this.#options.channels;
    const isStep = errorMs > this.#options.maxLag || -errorMs > this.#options.maxAhead;
    if (!isStep || errorMs * this.#heldErrorMs < 0) this.#playHeld();
    if (!isStep) {
      this.#adjustRate(errorMs, frames / this.#framesPerMs);
      return this.#play(samples);
    }
    if (this.#held.frames === 0 || Math.abs(errorMs) < Math.abs(this.#heldErrorMs))
      this.#heldErrorMs = errorMs;
    this.#held.extend(frames).set(samples);
    if (this.#held.frames < CONFIRM_MS * this.#framesPerMs) return;
    this.#resync(this.#held.samples, this.#heldErrorMs);
    this.#held.discard(this.#held.frames);
  }

  /** The next samples are from a newly opened device: they go exactly where they belong, and its rate is not known. */
  restart(): void {
    this.#playHeld();
    this.#playSilence(0);
    this.#integral = 0;
    this.#resampler.step = 1;
  }

  /** Pads with silence up to `ms`, for a device that has sent nothing. */
  fillTo(ms: number): void {
    if (ms <= this.positionMs) return;
    this.#playHeld();
    this.#playSilence(ms - this.positionMs);
  }

  #adjustRate(errorMs: number, elapsedMs: number): void {
    this.driftMs += (errorMs - this.driftMs) * Math.min(1, elapsedMs / SMOOTHING_MS);
    if (!this.#options.audioSync) return;
    const drift = this.driftMs / 1000;
    this.#integral = clamp(
      this.#integral + (INTEGRAL_GAIN * drift * elapsedMs) / 1000,
      -MAX_STRETCH,
      MAX_STRETCH,
    );
    this.#resampler.step = 1 / (1 + clamp(GAIN * drift + this.#integral, -MAX_STRETCH, MAX_STRETCH));
  }

  #resync(samples: Float32Array, errorMs: number): void {
    this.#playSilence(errorMs);
    const rest = samples.subarray(
      Math.max(0, Math.round(-errorMs * this.#framesPerMs)) * this.#options.channels,
    );
    if (rest.length === 0) return;
    this.flowing = true;
    this.driftMs = 0;
    this.#splicer.markDiscontinuity();
    this.#play(rest);
  }

  #playHeld(): void {
    if (this.#held.frames === 0) return;
    this.#play(this.#held.samples);
    this.#held.discard(this.#held.frames);
  }

  #playSilence(ms: number): void {
    if (this.flowing) this.#splicer.markDiscontinuity();
    this.flowing = false;
    const frames = Math.round(ms * this.#framesPerMs * this.#resampler.step);
    if (frames > 0) this.#resample(this.#resampler.extend(frames).fill(0));
  }

  #play(samples: Float32Array): void {
    const input = this.#resampler.extend(samples.length / this.#options.channels);
    input.set(samples);
    this.#resample(input);
  }

  #resample(justAdded: Float32Array): void {
    this.#splicer.smooth(justAdded);
    const before = this.output.frames;
    this.#resampler.drain(this.output);
    this.#framesMade += this.output.frames - before;
  }
}
