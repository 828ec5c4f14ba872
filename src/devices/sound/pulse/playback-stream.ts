import { KrutError } from '../../../messages/errors.js';
import type { SampleFormat } from '../sound.js';
import { pulse } from './libpulse.js';
import { PulseServer } from './server.js';

const FLOAT32_LE = 5;
const STREAM_CREATING = 1;
const STREAM_READY = 2;
const INTERPOLATE_TIMING = 0x2;
const AUTO_TIMING_UPDATE = 0x8;
const ADJUST_LATENCY = 0x2000;
const SEEK_RELATIVE = 0;
const SERVER_DEFAULT = 0xffffffff;
/** Less gives gaps on a busy machine. More delays the start where sound is decoded slowly. */
const BUFFER_MS = 300;
/** One round of the main loop sends or receives only a piece of one packet. */
const ROUNDS = 8;

/** Sound for the default output. If it runs out, the server waits for more, and so does `playedMs`. */
export class PlaybackStream {
  readonly #server = PulseServer.connect();
  readonly #stream: bigint;
  readonly #microseconds = new BigUint64Array(1);

  constructor({ sampleRate, channels }: SampleFormat) {
    const spec = Uint32Array.of(FLOAT32_LE, sampleRate, channels);
    const buffering = new Uint32Array(5).fill(SERVER_DEFAULT);
    buffering[1] = Math.round((BUFFER_MS * sampleRate) / 1000) * channels * Float32Array.BYTES_PER_ELEMENT;
    const stream = pulse().streamNew(this.#server.context, 'Playback', spec, null);
    if (stream) {
      const flags = INTERPOLATE_TIMING | AUTO_TIMING_UPDATE | ADJUST_LATENCY;
      pulse().streamPlay(stream, null, buffering, flags, null, null);
      this.#server.iterateUntil(() => pulse().streamState(stream) !== STREAM_CREATING);
    }
    if (!stream || pulse().streamState(stream) !== STREAM_READY) {
      const cause = this.#server.lastError;
      if (stream) pulse().streamUnref(stream);
      this.#server.close();
      throw new KrutError(`The sound server has no output for it (${cause}).`);
    }
    this.#stream = stream;
  }

  /** How much has come out of the device, so its latency is allowed for. */
  get playedMs(): number {
    // Without a timing report the call fails, and leaves the last value.
    pulse().streamTime(this.#stream, this.#microseconds);
    return Number(this.#microseconds[0]) / 1000;
  }

  /** Talks to the server without waiting, and returns whether it wants more sound. Call it every few hundredths of a second. */
  poll(): boolean {
    for (let round = 0; round < ROUNDS; round++) this.#server.iterate(0);
    if (pulse().streamState(this.#stream) !== STREAM_READY) throw new KrutError('The sound server has gone.');
    return pulse().streamWritableBytes(this.#stream) > 0;
  }

  /** Interleaved samples, which are copied. */
  write(samples: Float32Array): void {
    pulse().streamWrite(this.#stream, samples, samples.byteLength, null, 0, SEEK_RELATIVE);
  }

  /** What has not been played is dropped. */
  close(): void {
    pulse().streamDisconnect(this.#stream);
    pulse().streamUnref(this.#stream);
    this.#server.close();
  }
}
