import type { ChildProcess } from 'node:child_process';
import { setTimeout as delay } from 'node:timers/promises';
import { KrutError } from '../../../messages/errors.js';
import { printable } from '../../../messages/text.js';
import { monotonicMs } from '../../system/native/monotonic.js';
import {
  cannotOpen,
  type FormatOf,
  type SoundCapture,
  type SoundChunk,
  type SoundSourceInfo,
} from '../sound.js';
import { MAC_MICROPHONE, type HostMessage, type SoundHost } from './sound-host.js';

/** A host process that sends nothing for this long is restarted, since none reopens a device. */
const STALL_MS = 2000;
/** The first chunks are dropped: their timestamps are inaccurate, and correcting the error would be audible. */
const SETTLE_MS = 200;
const OPEN_TIMEOUT_MS = 10_000;
/** No microphone that works gives exact zeros for this long. */
const MUTED_AFTER_MS = 800;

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
  /** How long it has given only zeros. */
  zerosMs: number;
}

/**
 * Records named devices, each in its own process, and reopens a lost one when it comes back. The hosts report no
 * change of default, so none is followed.
 */
export class HostedCapture implements SoundCapture {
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
    private readonly soundHost: SoundHost,
    readonly sources: readonly SoundSourceInfo[],
    private readonly formatOf: FormatOf,
  ) {
    this.#inputs = sources.map((_, input) => this.#start(input));
  }

  static async open(
    host: SoundHost,
    sources: readonly SoundSourceInfo[],
    formatOf: FormatOf,
  ): Promise<HostedCapture> {
    const capture = new HostedCapture(host, sources, formatOf);
    const inputs = capture.#inputs;
    const deadline = monotonicMs() + OPEN_TIMEOUT_MS;
    while (inputs.some(({ state }) => state === 'opening') && monotonicMs() < deadline)
      await capture.#sleep(100);
    const failed = inputs.findIndex(({ state }) => state !== 'open');
    if (failed < 0) return delay(SETTLE_MS, capture);
    const { state } = inputs[failed]!;
    await capture.close();
    const cause = typeof state === 'string' ? 'timeout' : printable(state.fault);
    const { message } = cannotOpen(sources[failed]!.name, cause);
    throw new KrutError(
      process.platform === 'darwin' ? `${message} If it is there: ${MAC_MICROPHONE}` : message,
    );
  }

  /** macOS reports no error for a microphone that is not allowed, and gives zeros. */
  isMuted(input: number): boolean {
    return this.sources[input]!.kind === 'mic' && this.#inputs[input]!.zerosMs > MUTED_AFTER_MS;
  }

  async poll(timeoutMs: number, deliver: (chunk: SoundChunk) => void): Promise<void> {
    if (this.#chunks.length === 0) await this.#sleep(timeoutMs);
    for (const { startMs, ...chunk } of this.#chunks.splice(0))
      deliver({ ...chunk, ageMs: monotonicMs() - startMs, latencyMs: 0 });
    this.#inputs.forEach(({ host, state, lastMessageMs }, input) => {
      if (monotonicMs() - lastMessageMs < (state === 'opening' ? OPEN_TIMEOUT_MS : STALL_MS)) return;
      host.kill('SIGKILL');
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
    const format = this.formatOf(source);
    const dater = new ChunkTimestamper();
    let chunkCount = 0;
    const host = this.soundHost.start({ name: source.name, ...format }, (message: HostMessage) => {
      if (host.killed) return;
      input.lastMessageMs = monotonicMs();
      input.state = 'fault' in message ? message : 'open';
      if ('samples' in message) {
        const { samples, inputs, arrivedMs } = message;
        const lengthMs = (1000 * samples.length) / inputs / format.sampleRate;
        const startMs = dater.date(lengthMs, arrivedMs);
        input.zerosMs = samples.some(Boolean) ? 0 : input.zerosMs + lengthMs;
        if (dater.streamMs > SETTLE_MS)
          this.#chunks.push({ input: number, samples, inputs, startMs, isFirst: chunkCount++ === 0 });
      }
      this.#wake();
    });
    const ended = new Promise((resolve) => host.on('close', resolve).on('error', resolve));
    const input: Input = { host, ended, state: 'opening', lastMessageMs: monotonicMs(), zerosMs: 0 };
    void ended.then(() => typeof input.state === 'string' && (input.state = { fault: 'its reader crashed' }));
    return input;
  }
}
