import type { ChildProcess } from 'node:child_process';
import { setTimeout as delay } from 'node:timers/promises';
import { printable } from '../../../messages/text.js';
import { monotonicMs } from '../../system/native/monotonic.js';
import {
  cannotOpen,
  type FormatOf,
  type SoundCapture,
  type SoundChunk,
  type SoundSourceInfo,
} from '../sound.js';
import { startHost, type HostMessage } from './host-process.js';

/** A host process that sends nothing for this long is restarted, since PortAudio never reopens a device. */
const STALL_MS = 2000;
/** The first chunks are dropped: their timestamps are inaccurate, and correcting the error would be audible. */
const SETTLE_MS = 200;
const OPEN_TIMEOUT_MS = 10_000;
/** ALSA's plug-ins claim this many or more, whatever is behind them. */
const PLUG_IN_CHANNELS = 32;

/** A longer window tolerates longer delivery delays. A shorter one detects lost samples sooner. */
const WINDOW_MS = 500;

/**
 * Timestamps a continuous stream from its chunks' arrival times. Chunks can be late but never early, so the
 * least delayed one is the reference.
 */
export class ChunkTimestamper {
  /** The length of all chunks so far. */
  streamMs = 0;
  #recent: { endMs: number; originMs: number }[] = [];

  /** Returns the timestamp of the chunk's first sample. */
  date(lengthMs: number, arrivedMs: number): number {
    const startMs = this.streamMs;
    const endMs = (this.streamMs += lengthMs);
    this.#recent = this.#recent.filter((each) => endMs - each.endMs < WINDOW_MS);
    this.#recent.push({ endMs, originMs: arrivedMs - endMs });
    return startMs + Math.min(...this.#recent.map(({ originMs }) => originMs));
  }
}

interface Input {
  host: ChildProcess;
  ended: Promise<unknown>;
  state: 'opening' | 'open' | { fault: string };
  lastMessageMs: number;
}

/**
 * Records named devices, each in its own process, and reopens a lost one when it comes back. PortAudio reads the
 * devices once and reports no change of default, so none is followed.
 */
export class PortAudioCapture implements SoundCapture {
  readonly #inputs: Input[];
  readonly #chunks: {
    input: number;
    samples: Float32Array;
    inputs: number;
    startMs: number;
    isFirst: boolean;
  }[] = [];
  #wake = (): void => {};

  private constructor(
    readonly sources: readonly SoundSourceInfo[],
    private readonly formatOf: FormatOf,
  ) {
    this.#inputs = sources.map((_, input) => this.#start(input));
  }

  static async open(sources: readonly SoundSourceInfo[], formatOf: FormatOf): Promise<PortAudioCapture> {
    const capture = new PortAudioCapture(sources, formatOf);
    const inputs = capture.#inputs;
    const deadline = monotonicMs() + OPEN_TIMEOUT_MS;
    while (inputs.some(({ state }) => state === 'opening') && monotonicMs() < deadline)
      await capture.#sleep(100);
    const failed = inputs.findIndex(({ state }) => state !== 'open');
    if (failed < 0) return delay(SETTLE_MS, capture);
    const { state } = inputs[failed]!;
    await capture.close();
    const cause = typeof state === 'string' ? 'timeout' : printable(state.fault);
    throw cannotOpen(sources[failed]!.name, cause);
  }

  async poll(timeoutMs: number, deliver: (chunk: SoundChunk) => void): Promise<void> {
    if (this.#chunks.length === 0) await this.#sleep(timeoutMs);
    for (const { startMs, ...chunk } of this.#chunks.splice(0))
      deliver({ ...chunk, ageMs: monotonicMs() - startMs, latencyMs: 0 });
    this.#inputs.forEach(({ host, state, lastMessageMs }, input) => {
      if (monotonicMs() - lastMessageMs < (state === 'opening' ? OPEN_TIMEOUT_MS : STALL_MS)) return;
      host.removeAllListeners('message').kill('SIGKILL');
      this.#inputs[input] = this.#start(input);
    });
  }

  async close(): Promise<void> {
    for (const { host } of this.#inputs) host.kill('SIGKILL');
    await Promise.all(this.#inputs.map(({ ended }) => ended));
  }

  #sleep(timeoutMs: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, timeoutMs);
      this.#wake = () => resolve(clearTimeout(timer));
    });
  }

  #start(number: number): Input {
    const source = this.sources[number]!;
    const { sampleRate, channels: wanted, input: chosen = 0 } = this.formatOf(source);
    const { kind, channels: own = 0 } = source;
    const channels = Math.max(wanted, chosen, kind === 'mic' && own < PLUG_IN_CHANNELS ? own : 0);
    const host = startHost({ name: source.name, sampleRate, channels });
    const ended = new Promise((resolve) => host.on('exit', resolve).on('error', resolve));
    const input: Input = { host, ended, state: 'opening', lastMessageMs: monotonicMs() };
    const dater = new ChunkTimestamper();
    let chunkCount = 0;
    void ended.then(() => (input.state = { fault: 'PortAudio crashed' }));
    host.on('message', (message: HostMessage) => {
      input.lastMessageMs = monotonicMs();
      if (message === 'open' || 'fault' in message) input.state = message;
      else {
        const { samples, inputs, arrivedMs } = message;
        const startMs = dater.date((1000 * samples.length) / inputs / sampleRate, arrivedMs);
        if (dater.streamMs > SETTLE_MS)
          this.#chunks.push({ input: number, samples, inputs, startMs, isFirst: chunkCount++ === 0 });
      }
      this.#wake();
    });
    return input;
  }
}
