/*
 * node-web-audio-api reads a microphone by a timer of its own. When the device is a moment late, it puts in whole
 * render quanta of zeros and loses nothing. Taking those out again gives the device's own stream. This is pure.
 */
const QUANTUM_FRAMES = 128;
/** A longer run of zeros is real silence. */
const MAX_UNDERRUN_QUANTA = 32;

export class UnderrunFilter {
  /** Quanta of zeros that may yet prove to be either. */
  #held = 0;
  #isSilent = true;

  /** Takes one array for each channel, in whole quanta, and returns interleaved samples. */
  pass(channels: readonly Float32Array[]): Float32Array {
    const frames = channels[0]!.length;
    const samples = new Float32Array((frames + this.#held * QUANTUM_FRAMES) * channels.length);
    let end = 0;
    for (let start = 0; start < frames; start += QUANTUM_FRAMES) {
      if (channels.some((each) => each.subarray(start, start + QUANTUM_FRAMES).some(Boolean))) {
        [this.#held, this.#isSilent] = [0, false];
        for (let frame = start; frame < start + QUANTUM_FRAMES; frame++)
          for (const each of channels) samples[end++] = each[frame]!;
      } else if (++this.#held > MAX_UNDERRUN_QUANTA || this.#isSilent) {
        end += this.#held * QUANTUM_FRAMES * channels.length;
        [this.#held, this.#isSilent] = [0, true];
      }
    }
    return samples.slice(0, end);
  }
}
