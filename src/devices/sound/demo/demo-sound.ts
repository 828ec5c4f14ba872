import { beepLevel } from '../../screen/demo/demo-scene.js';
import { monotonicMs, sleepSync } from '../../system/native/monotonic.js';
import type { FormatOf, SoundCapture, SoundChunk, SoundSourceInfo } from '../sound.js';

const CHUNK_MS = 20;
const TONE_HZ = 440;
const AMPLITUDE = 0.25;
/** After a longer sleep the tone skips ahead, as a real device's buffer would overrun. */
const MAX_BACKLOG_MS = 1000;

/** The demo's tone, delivered at the pace of a device. */
export class DemoSound implements SoundCapture {
  #nextMs = monotonicMs();

  constructor(
    readonly sources: readonly SoundSourceInfo[],
    private readonly formatOf: FormatOf,
  ) {}

  poll(timeoutMs: number, deliver: (chunk: SoundChunk) => void): void {
    sleepSync(Math.min(timeoutMs, CHUNK_MS));
    const { sampleRate, channels } = this.formatOf(this.sources[0]!);
    const now = monotonicMs();
    const startMs = Math.max(this.#nextMs, now - MAX_BACKLOG_MS);
    const frames = Math.floor(((now - startMs) * sampleRate) / 1000);
    const samples = new Float32Array(frames * channels);
    for (let frame = 0; frame < frames; frame++) {
      const ms = startMs + (frame * 1000) / sampleRate;
      const value = AMPLITUDE * beepLevel(ms) * Math.sin((2 * Math.PI * TONE_HZ * (ms % 1000)) / 1000);
      for (let channel = 0; channel < channels; channel++) samples[frame * channels + channel] = value;
    }
    this.#nextMs = startMs + (frames * 1000) / sampleRate;
    deliver({ input: 0, samples, ageMs: monotonicMs() - startMs, latencyMs: 0 });
  }

  close(): void {}
}
