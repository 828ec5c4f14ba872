import type { SampleFormat } from '../../../devices/sound/sound.js';
import { SampleQueue } from '../../../formats/codecs/sound/sample-queue.js';
import type { Clip } from '../clip.js';
import { needsNoFfmpeg, samplesFrom } from './samples.js';

/** A read may start this far before the last one without a seek. */
const HISTORY_SECONDS = 0.1;
/** To go further ahead than this, a seek is quicker than reading on. */
const MAX_SKIP_SECONDS = { own: 0.5, ffmpeg: 20 };

/** Any stretch of one sound track. Going forwards is cheap. Calls must not overlap. */
export class SampleReader {
  readonly #queue: SampleQueue;
  readonly #maxSkip: number;
  #stream: AsyncGenerator<Float32Array, void> | undefined;
  /** The sample with which the queue starts. */
  #start = Infinity;

  constructor(
    private readonly clips: readonly Clip[],
    private readonly track: number,
    readonly format: SampleFormat,
    private readonly signal: AbortSignal,
  ) {
    this.#queue = new SampleQueue(format.channels);
    const isOwn = clips.every(({ sounds }) => !sounds[track] || needsNoFfmpeg(sounds[track]));
    this.#maxSkip = format.sampleRate * MAX_SKIP_SECONDS[isOwn ? 'own' : 'ffmpeg'];
  }

  /** A new array of interleaved samples. Before the start and after the end they are silent. */
  async read(first: number, count: number): Promise<Float32Array> {
    const [queue, { channels, sampleRate }] = [this.#queue, this.format];
    const [from, end] = [Math.max(0, first), Math.max(0, first + count)];
    if (from < this.#start || from > this.#start + queue.frames + this.#maxSkip) {
      await this.close();
      queue.discard(queue.frames);
      this.#stream = samplesFrom(this.clips, this.track, (this.#start = from), this.format, this.signal);
    }
    while (this.#start + queue.frames < end) {
      const spent = Math.min(
        queue.frames,
        Math.max(0, from - Math.round(HISTORY_SECONDS * sampleRate) - this.#start),
      );
      queue.discard(spent);
      this.#start += spent;
      const piece = (await this.#stream!.next()).value!;
      queue.extend(piece.length / channels).set(piece);
    }
    const samples = new Float32Array(count * channels);
    const known = queue.samples.subarray((from - this.#start) * channels, (end - this.#start) * channels);
    samples.set(known, samples.length - known.length);
    return samples;
  }

  async close(): Promise<void> {
    await this.#stream?.return();
  }
}
