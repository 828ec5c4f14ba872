import { MAX_SOUND_ERROR_MS } from '../../config/options.js';
import type { SoundChunk } from '../../devices/sound/sound.js';
import { SampleQueue } from '../../formats/codecs/sound/sample-queue.js';
import { clamp } from '../../screen-data/geometry.js';
import type { SyncOptions } from './drift-corrector.js';
import type { MicCentrer } from './mic-centrer.js';
import { MixerInput, type InputOptions } from './mixer-input.js';

/** A source this far behind, beyond its own latency, counts as stalled and is filled with silence. */
const STALL_MS = MAX_SOUND_ERROR_MS + 100;
const MAX_LATENCY_MS = 2000;

export interface SoundBlock {
  /** The clock time of the first frame. */
  startMs: number;
  /** Valid until the next block is made. Each frame has the mix's channels, and then those of any source tracks. */
  samples: Float32Array;
}

/** Sums sources, each synced to the clock separately, into one continuous stream. */
export class Mixer {
  readonly #inputs: MixerInput[];
  readonly #block: SampleQueue;
  readonly #trackChannels: number;
  readonly #framesPerMs: number;
  readonly #startMs: number;
  #framesTaken = 0;

  /** With `keepsSources`, each input also gets a track of its own, after the mix. */
  constructor(
    inputs: readonly InputOptions[],
    options: SyncOptions,
    nowMs: number,
    private readonly keepsSources = false,
  ) {
    this.#framesPerMs = options.sampleRate / 1000;
    // On a whole frame of the clock, so that every block starts on one.
    const startMs = (this.#startMs = Math.round(nowMs * this.#framesPerMs) / this.#framesPerMs);
    this.#inputs = inputs.map((input) => new MixerInput(input, options, startMs));
    this.#trackChannels = options.channels;
    this.#block = new SampleQueue(options.channels * (keepsSources ? 1 + inputs.length : 1));
  }

  /** Of all tracks together. */
  get channels(): number {
    return this.#block.channels;
  }

  /** The clock time up to which sound has been taken. */
  get positionMs(): number {
    return this.#startMs + this.#framesTaken / this.#framesPerMs;
  }

  get flowing(): boolean[] {
    return this.#inputs.map(({ corrector }) => corrector.flowing);
  }

  /** Of the source that is furthest off. */
  get driftMs(): number {
    return this.#inputs
      .map(({ corrector }) => corrector.driftMs)
      .reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  }

  get latencyMs(): number {
    return Math.max(...this.#inputs.map(({ latencyMs }) => latencyMs));
  }

  /** The one channel that has sound, if the input is being centred. */
  liveChannel(input: number): MicCentrer['liveChannel'] {
    return this.#inputs[input]!.centrer?.liveChannel;
  }

  changeDevice(input: number): void {
    this.#inputs[input]!.changeDevice();
  }

  push({ input, samples, ageMs, latencyMs, isFirst }: SoundChunk, nowMs: number): void {
    const source = this.#inputs[input]!;
    source.latencyMs = clamp(latencyMs, 0, MAX_LATENCY_MS);
    if (isFirst) source.corrector.restart();
    source.corrector.push(samples, nowMs - ageMs);
  }

  /**
   * Mixes as far as every source has delivered. It never passes `nowMs`, since a pause may yet come.
   * A source is judged as of `polledMs`, when it was last asked, so that a stall of this thread costs no sound.
   */
  take(nowMs: number, polledMs = nowMs): SoundBlock {
    for (const { corrector, latencyMs } of this.#inputs) corrector.fillTo(polledMs - latencyMs - STALL_MS);
    return this.#mix(nowMs);
  }

  /** Mixes up to `ms` without waiting, padding late sources with silence. */
  takeUpTo(ms: number): SoundBlock {
    for (const { corrector, lookaheadMs } of this.#inputs) corrector.fillTo(ms + lookaheadMs);
    return this.#mix(ms);
  }

  #mix(untilMs: number): SoundBlock {
    const startMs = this.positionMs;
    const due = Math.max(0, Math.floor((untilMs - startMs) * this.#framesPerMs));
    const frames = Math.min(due, ...this.#inputs.map((input) => input.prepare()));
    this.#block.discard(this.#block.frames);
    const samples = this.#block.extend(frames).fill(0);
    this.#inputs.forEach((input, number) => {
      const source = input.take(frames);
      this.#addToTrack(0, source);
      if (this.keepsSources) this.#addToTrack(1 + number, source);
    });
    this.#framesTaken += frames;
    return { startMs, samples };
  }

  #addToTrack(track: number, samples: Float32Array): void {
    const channels = this.#trackChannels;
    const { samples: target, channels: stride } = this.#block;
    for (let to = track * channels, from = 0; to < target.length; to += stride)
      for (let channel = 0; channel < channels; channel++) target[to + channel]! += samples[from++]!;
  }
}
