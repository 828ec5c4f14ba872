import koffi from 'koffi';
import { monotonicMs } from '../../system/native/monotonic.js';
import type { SampleFormat, SoundChunk, SoundSourceInfo } from '../sound.js';
import { call, get, guid, release } from './com.js';
import { AUDIO_CLIENT, channelsOf, unlessRefused, type Endpoints } from './endpoints.js';

const CAPTURE_CLIENT = guid('c8adbd64-e71e-48a0-a4de-185c395cd317');
const ENDPOINT_VOLUME = guid('5cdf2c82-841e-4546-9722-0cf74078229a');
const IEEE_FLOAT = guid('00000003-0000-0010-8000-00aa00389b71');
const CLIENT = { initialize: 3, start: 10, getService: 14 };
const CAPTURE = { getBuffer: 3, releaseBuffer: 4, getNextPacketSize: 5 };
const GET_MUTE = 15;
const SHARED_MODE = 0;
const LOOPBACK = 0x20000;
/** AUTOCONVERTPCM and SRC_DEFAULT_QUALITY: Windows converts to our rate and channels. */
const CONVERT = 0x88000000;
const PACKET = { silent: 2, timestampError: 4 };
const TICKS_PER_MS = 10_000;
/** How long this thread may stall before sound is lost. */
const BUFFER_MS = 2000;
/** An output sends no packets while nothing plays. After this long without one, it counts as silent. */
const IDLE_MS = 150;
const SPEAKER_MASKS = [0, 0x4, 0x3];

/** A WAVEFORMATEXTENSIBLE. */
function floatFormat(sampleRate: number, channels: number, mask: number): Buffer {
  const format = Buffer.alloc(40);
  format.writeUInt16LE(0xfffe, 0);
  format.writeUInt16LE(channels, 2);
  format.writeUInt32LE(sampleRate, 4);
  format.writeUInt32LE(sampleRate * channels * 4, 8);
  [channels * 4, 32, 22, 32].forEach((value, i) => format.writeUInt16LE(value, 12 + 2 * i));
  format.writeUInt32LE(mask, 20);
  IEEE_FLOAT.copy(format, 24);
  return format;
}

/** One device, in shared mode. Each packet has the time of its first frame, on the clock that `monotonicMs` reads. */
export class WasapiStream {
  readonly #objects: bigint[] = [];
  readonly #capture: bigint;
  readonly #volume: bigint | undefined;
  readonly #channels: number;
  readonly #isLoopback: boolean;
  readonly #packet = {
    data: new BigUint64Array(1),
    frames: new Uint32Array(1),
    flags: new Uint32Array(1),
    ticks: new BigUint64Array(1),
  };
  #samples = new Float32Array(0);
  /** Up to here sound has been delivered. */
  #endMs = monotonicMs();
  #last: 'nothing' | 'packet' | 'silence' = 'nothing';

  /** Throws a `ComError` if it cannot be opened. */
  constructor(
    endpoints: Endpoints,
    { name, kind }: SoundSourceInfo,
    private readonly input: number,
    private readonly format: SampleFormat,
  ) {
    const keep = (object: bigint): bigint => (this.#objects.unshift(object), object);
    this.#isLoopback = kind === 'system';
    try {
      const client = keep(endpoints.open(name, AUDIO_CLIENT));
      // A microphone's inputs come as they are, since Windows' own mix would leave some out.
      const { count, mask } = this.#isLoopback
        ? { count: format.channels, mask: SPEAKER_MASKS[format.channels]! }
        : channelsOf(client);
      this.#channels = count;
      const flags = CONVERT + (this.#isLoopback ? LOOPBACK : 0);
      call(
        client,
        CLIENT.initialize,
        SHARED_MODE,
        flags,
        BUFFER_MS * TICKS_PER_MS,
        0,
        floatFormat(format.sampleRate, count, mask),
        null,
      );
      this.#capture = keep(get(client, CLIENT.getService, CAPTURE_CLIENT));
      this.#volume = this.#isLoopback
        ? undefined
        : unlessRefused(() => keep(endpoints.open(name, ENDPOINT_VOLUME)));
      call(client, CLIENT.start);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get isMuted(): boolean {
    return Boolean(this.#volume && unlessRefused(() => get(this.#volume!, GET_MUTE)));
  }

  /** Delivers all that has arrived. Throws a `ComError` once the device is gone. */
  read(deliver: (chunk: SoundChunk) => void): void {
    const { data, frames, flags, ticks } = this.#packet;
    const framesPerMs = this.format.sampleRate / 1000;
    const pass = (samples: Float32Array, startMs: number, what: 'packet' | 'silence'): void => {
      const isFirst = this.#last !== (this.#last = what);
      this.#endMs = startMs + samples.length / this.#channels / framesPerMs;
      deliver({
        input: this.input,
        samples,
        inputs: this.#isLoopback ? undefined : this.#channels,
        ageMs: monotonicMs() - startMs,
        latencyMs: 0,
        isFirst,
      });
    };
    while (get(this.#capture, CAPTURE.getNextPacketSize) > 0n) {
      call(this.#capture, CAPTURE.getBuffer, data, frames, flags, null, ticks);
      const samples = this.#room(frames[0]!);
      if (!(flags[0]! & PACKET.silent))
        samples.set(new Float32Array(koffi.view(data[0], samples.byteLength)));
      call(this.#capture, CAPTURE.releaseBuffer, frames[0]!);
      const stampMs = Number(ticks[0]) / TICKS_PER_MS;
      // Some drivers give no time, or one of another clock.
      const isStamped =
        !(flags[0]! & PACKET.timestampError) && Math.abs(monotonicMs() - stampMs) < 2 * BUFFER_MS;
      pass(samples, isStamped ? stampMs : monotonicMs() - frames[0]! / framesPerMs, 'packet');
    }
    const silentFrames = Math.floor((monotonicMs() - IDLE_MS - this.#endMs) * framesPerMs);
    if (this.#isLoopback && silentFrames > 0)
      pass(this.#room(Math.min(silentFrames, BUFFER_MS * framesPerMs)), this.#endMs, 'silence');
  }

  close(): void {
    this.#objects.splice(0).forEach(release);
  }

  #room(frames: number): Float32Array {
    const length = frames * this.#channels;
    if (this.#samples.length < length) this.#samples = new Float32Array(length);
    return this.#samples.subarray(0, length).fill(0);
  }
}
