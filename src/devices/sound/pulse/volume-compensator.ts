/* Where the server applies an output's volume before its monitor, this takes that volume out again. It is pure. */
import type { SampleFormat, SoundChunk } from '../sound.js';

/** After the news of a change, this much of the stream may still have the old volume: a fragment, and some. */
const LATE_MS = 60;
/** Sound is passed on after this long even if the server has not told its volumes. */
const MAX_HELD_MS = 300;
/** Of the smoothed power: the newest frame's share. */
const POWER_SMOOTHING = 1 / 256;

/**
 * The frame at which the level most likely changes by `ratio`, given the `power` of the differences between samples
 * before it. Differences are nearer to noise than samples are, which the estimate assumes.
 */
export function findStep(samples: Float32Array, channels: number, ratio: number, power: number): number {
  const [perFrame, perPower] = [-Math.log(ratio), (1 - 1 / ratio ** 2) / (2 * power)];
  let [best, bestScore, score] = [0, 0, 0];
  for (let at = 2 * channels, frame = 2; at < samples.length; at += channels, frame++) {
    // The log-likelihood of this frame being after the step and not before. The best step has the least before it.
    score -= perFrame + perPower * (samples[at]! - samples[at - channels]!) ** 2;
    if (score > bestScore) [best, bestScore] = [frame + 1, score];
  }
  return best;
}

/** Samples come before or after the news of a change by up to a fragment, so the step is looked for in the sound itself. */
export class VolumeCompensator {
  /** The volume, as a factor for each channel, that the last samples passed on had. */
  #volumes: readonly number[] | undefined;
  #next: { volumes: readonly number[]; atFrames: number } | undefined;
  #held: { chunk: SoundChunk; heldAtMs: number }[] = [];
  #heldFrames = 0;
  #power = 0;

  constructor(private readonly format: SampleFormat) {}

  /** One factor for each channel of the format. */
  setVolumes(volumes: readonly number[]): void {
    this.#volumes ??= volumes;
    if (volumes.join() !== (this.#next?.volumes ?? this.#volumes).join())
      this.#next = { volumes, atFrames: this.#heldFrames };
  }

  /** With `isInDoubt` the volume may have changed, and sound is held until that is known. */
  pass(chunk: SoundChunk, nowMs: number, isInDoubt: boolean, deliver: (chunk: SoundChunk) => void): void {
    const { channels, sampleRate } = this.format;
    const isSteady = !isInDoubt && !this.#next;
    if (isSteady) this.#release(nowMs, deliver);
    // Under a gain the newest chunk always waits: it may have a new volume whose news is still on its way.
    if (isSteady && this.#volumes?.every((volume) => volume >= 1))
      return deliver(this.#compensated(chunk, 0));
    this.#held.push({ chunk: { ...chunk, samples: chunk.samples.slice() }, heldAtMs: nowMs });
    this.#heldFrames += chunk.samples.length / channels;
    const isAwaited =
      !this.#next || isInDoubt || this.#heldFrames < this.#next.atFrames + (LATE_MS * sampleRate) / 1000;
    if (!isAwaited || this.#heldFrames >= (MAX_HELD_MS * sampleRate) / 1000) this.#release(nowMs, deliver);
  }

  #release(nowMs: number, deliver: (chunk: SoundChunk) => void): void {
    let step = this.#next ? this.#stepInHeld(this.#next.volumes) : 0;
    for (const { chunk, heldAtMs } of this.#held.splice(0)) {
      deliver(this.#compensated({ ...chunk, ageMs: chunk.ageMs + nowMs - heldAtMs }, step));
      step -= chunk.samples.length / this.format.channels;
    }
    this.#volumes = this.#next?.volumes ?? this.#volumes;
    this.#next = undefined;
    this.#heldFrames = 0;
  }

  #stepInHeld(volumes: readonly number[]): number {
    const [before, after] = [this.#volumes![0]!, volumes[0]!];
    // Silence may be given either gain. Otherwise in doubt the lower gain is taken, so that there is never a burst.
    if (before === 0 || after === 0 || before === after || this.#power === 0)
      return after > before ? 0 : this.#heldFrames;
    const samples = new Float32Array(this.#heldFrames * this.format.channels);
    this.#held.reduce((at, { chunk }) => (samples.set(chunk.samples, at), at + chunk.samples.length), 0);
    return findStep(samples, this.format.channels, after / before, this.#power * before ** 2);
  }

  /** In place. The next volumes hold from frame `step` on. */
  #compensated(chunk: SoundChunk, step: number): SoundChunk {
    const { samples } = chunk;
    const { channels } = this.format;
    const split = this.#next ? Math.min(samples.length, Math.max(0, step) * channels) : samples.length;
    for (const [from, to, volumes] of [
      [0, split, this.#volumes],
      [split, samples.length, this.#next?.volumes],
    ] as const)
      volumes?.forEach((volume, channel) => {
        if (volume > 0 && volume !== 1)
          for (let at = from + channel; at < to; at += channels) samples[at]! /= volume;
      });
    // Only the end of a chunk counts for much.
    for (
      let at = Math.max(channels, samples.length - (2 * channels) / POWER_SMOOTHING);
      at < samples.length;
      at += channels
    )
      this.#power += ((samples[at]! - samples[at - channels]!) ** 2 - this.#power) * POWER_SMOOTHING;
    return chunk;
  }
}
