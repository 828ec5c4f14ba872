import type { SampleFormat } from '../../devices/sound/sound.js';

/** Shorter lets two voices that happen to agree turn each other down. Longer leaves the start of a word too loud. */
const SMOOTHING_MS = 300;

/**
 * Turns all inputs of a microphone or interface into one or two channels. Beyond two, inputs have no left and right, so
 * they are added: a voice on one keeps its level. Inputs that hear the same, as an array's do, are averaged instead.
 */
export class InputMixdown {
  #inputsEnergy = 0;
  #sumEnergy = 0;
  #gain: number | undefined;
  #output = new Float32Array(0);

  /** `chosen` counts from 1. With `keepsFirstTwo`, those are left and right and the others are left out. */
  constructor(
    private readonly format: SampleFormat,
    private readonly chosen: number | undefined,
    private readonly keepsFirstTwo: boolean,
  ) {}

  /** The result is valid until the next call. */
  pass(samples: Float32Array, inputs: number): Float32Array {
    const { chosen, format } = this;
    const frames = samples.length / inputs;
    if (this.#output.length < frames * format.channels)
      this.#output = new Float32Array(frames * format.channels);
    const output = this.#output.subarray(0, frames * format.channels);
    // A new default device may have fewer inputs than the one that the channel was chosen on.
    if (chosen !== undefined && chosen <= inputs) this.#pick(samples, inputs, chosen - 1, chosen - 1, output);
    else if (inputs <= 2 || this.keepsFirstTwo)
      this.#pick(samples, inputs, 0, Math.min(1, inputs - 1), output);
    else this.#add(samples, inputs, output);
    return output;
  }

  #pick(samples: Float32Array, inputs: number, left: number, right: number, output: Float32Array): void {
    for (let from = 0, to = 0; from < samples.length; from += inputs) {
      if (this.format.channels === 1) output[to++] = (samples[from + left]! + samples[from + right]!) / 2;
      else {
        output[to++] = samples[from + left]!;
        output[to++] = samples[from + right]!;
      }
    }
  }

  #add(samples: Float32Array, inputs: number, output: Float32Array): void {
    const { channels, sampleRate } = this.format;
    const frames = samples.length / inputs;
    const kept = Math.exp((-1000 * frames) / sampleRate / SMOOTHING_MS);
    let [inputsEnergy, sumEnergy] = [kept * this.#inputsEnergy, kept * this.#sumEnergy];
    for (let frame = 0, from = 0; frame < frames; frame++) {
      let sum = 0;
      for (const end = from + inputs; from < end; from++) {
        sum += samples[from]!;
        inputsEnergy += samples[from]! ** 2;
      }
      sumEnergy += sum * sum;
      output[frame * channels] = sum;
    }
    [this.#inputsEnergy, this.#sumEnergy] = [inputsEnergy, sumEnergy];
    // This is 1 for one input or unrelated ones, and 1/n for n equal ones.
    const gain = sumEnergy > inputsEnergy ? inputsEnergy / sumEnergy : 1;
    const before = this.#gain ?? gain;
    this.#gain = gain;
    for (let frame = 0; frame < frames; frame++) {
      const sample = output[frame * channels]! * (before + ((gain - before) * frame) / frames);
      output.fill(sample, frame * channels, (frame + 1) * channels);
    }
  }
}
