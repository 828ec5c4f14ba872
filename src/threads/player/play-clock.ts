import { setTimeout } from 'node:timers/promises';
import type { PlaybackStream } from '../../devices/sound/pulse/playback-stream.js';
import { KrutError, toKrutError } from '../../messages/errors.js';
import type { ResolvedEdit } from '../../pipeline/edit/resolve.js';
import { editedSamples, soundPlanFor } from '../../pipeline/edit/sound-renderer.js';
import type { Clip } from '../../pipeline/files/clip.js';
import { SampleReader } from '../../pipeline/files/decoding/sample-reader.js';

const POLL_MS = 20;
/** A server that asks for no sound in this many polls has stalled, and would hold the picture still. */
const MAX_IDLE_POLLS = 250;

/** The time since playing began. It is the sound's own while there is sound, so the picture cannot drift from it. */
export class PlayClock {
  readonly #stop = new AbortController();
  #stream: PlaybackStream | undefined;
  /** Without sound: when the clock read zero. */
  #zeroMs: number | undefined;
  #elapsedMs = 0;

  /** `fromMs` is a time of the edited recording. With no clips it plays no sound. After `onSoundFailed` it runs on without. */
  constructor(
    clips: readonly Clip[],
    edit: ResolvedEdit,
    fromMs: number,
    onSoundFailed: (text: string) => void,
  ) {
    if (!clips.some(({ facts }) => facts.sound)) this.#zeroMs = performance.now();
    else
      this.#playSound(clips, edit, fromMs).catch((error: unknown) => {
        if (this.#stop.signal.aborted) return;
        this.#zeroMs = performance.now() - this.#elapsedMs;
        this.stop();
        onSoundFailed(toKrutError(error).message);
      });
  }

  get elapsedMs(): number {
    const ms = this.#zeroMs === undefined ? (this.#stream?.playedMs ?? 0) : performance.now() - this.#zeroMs;
    return (this.#elapsedMs = Math.max(this.#elapsedMs, ms));
  }

  /** Ends the sound at once. */
  stop(): void {
    this.#stop.abort();
    this.#stream?.close();
    this.#stream = undefined;
  }

  async #playSound(clips: readonly Clip[], edit: ResolvedEdit, fromMs: number): Promise<void> {
    if (process.platform !== 'linux')
      throw new KrutError("Sound plays only through PulseAudio or PipeWire. Use the desktop's player.");
    const { signal } = this.#stop;
    const { PlaybackStream } = await import('../../devices/sound/pulse/playback-stream.js');
    signal.throwIfAborted();
    const { sampleRate, channels } = clips.find(({ facts }) => facts.sound)!.facts.sound!;
    const format = { sampleRate, channels: Math.min(2, channels) };
    const [plan, reader] = [
      soundPlanFor(clips, 0, edit, sampleRate),
      new SampleReader(clips, 0, format, signal),
    ];
    try {
      for await (const samples of editedSamples(
        plan,
        reader,
        Math.round((fromMs * sampleRate) / 1000),
        Infinity,
      )) {
        signal.throwIfAborted();
        const stream = (this.#stream ??= new PlaybackStream(format));
        for (let polls = 0; !stream.poll(); polls++) {
          if (polls === MAX_IDLE_POLLS) throw new KrutError('The sound server takes no more sound.');
          await setTimeout(POLL_MS);
          signal.throwIfAborted();
        }
        stream.write(samples);
      }
    } finally {
      await reader.close();
    }
  }
}
