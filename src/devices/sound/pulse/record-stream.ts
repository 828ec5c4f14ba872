import { clamp } from '../../../screen-data/geometry.js';
import { copyOf, libc } from '../../system/native/libc.js';
import { monotonicMs } from '../../system/native/monotonic.js';
import type { SoundChunk, SampleFormat } from '../sound.js';
import { OPERATION_RUNNING, pulse } from './libpulse.js';
import type { LinkState, PulseServer } from './server.js';
import { TimingFilter } from './timing-filter.js';

const FLOAT32_LE = 5;
const MAX_CHANNELS = 32;
const STREAM_READY = 2;
const DONT_MOVE = 0x200;
const ADJUST_LATENCY = 0x2000;
const SERVER_DEFAULT = 0xffffffff;
/** Shorter fragments wake the thread more often; longer ones make meters and stopping sluggish. */
const FRAGMENT_MS = 40;
/** How often to request a timing update from the server. */
const TIMING_EVERY_MS = 250;
/** The same while the timing is in doubt: with the next fragment, so that one stall does not spoil both reports. */
const TIMING_AGAIN_MS = FRAGMENT_MS / 2;
/** After a gap this long the device may have skipped, so timestamps can no longer be derived from the sample count. */
const GAP_MS = 150;

/** Offsets in pa_timing_info. */
const TIMING = {
  seconds: 0,
  microseconds: 8,
  sinkUs: 24,
  sourceUs: 32,
  writeIndex: 56,
  readIndex: 72,
  size: 80,
};

/**
 * One source, converted by the server to the wanted format. Timestamps come from the server's timing
 * reports and not from arrival times, so neither the device's latency nor a busy machine shifts them.
 */
export class RecordStream {
  readonly #stream: bigint | null;
  readonly #frameBytes: number;
  readonly #bytesPerMs: number;
  readonly #data = new BigUint64Array(1);
  readonly #size = new BigUint64Array(1);
  readonly #timing = new TimingFilter();
  #samples = new Float32Array(0);
  #timingRequest: bigint | null = null;
  #timingAskedMs = -Infinity;
  #lastDataMs = -Infinity;
  /** Whether samples have arrived that wait for their timestamp. */
  #isHolding = false;
  #isFirst = true;
  #readMs = 0;
  #latencyMs = 0;

  constructor(
    server: PulseServer,
    private readonly source: string,
    private readonly input: number,
    { sampleRate, channels: wantedChannels }: SampleFormat,
    /** The source's own, to have its inputs as they are. */
    private readonly channelMap: readonly number[] | undefined,
    /** How much of the stream's start to leave out. */
    private readonly skipMs: number,
  ) {
    const channels = channelMap?.length ?? wantedChannels;
    const frameBytes = (this.#frameBytes = channels * Float32Array.BYTES_PER_ELEMENT);
    this.#bytesPerMs = (sampleRate * frameBytes) / 1000;
    const spec = Uint32Array.of(FLOAT32_LE, sampleRate, channels);
    const map = channelMap
      ? Uint32Array.from({ length: 1 + MAX_CHANNELS }, (_, i) => [channels, ...channelMap][i] ?? 0)
      : null;
    const buffering = new Uint32Array(5).fill(SERVER_DEFAULT);
    buffering[4] = Math.round((FRAGMENT_MS * sampleRate) / 1000) * frameBytes;
    this.#stream = pulse().streamNew(server.context, 'Screen recording', spec, map);
    if (this.#stream) pulse().streamRecord(this.#stream, source, buffering, DONT_MOVE | ADJUST_LATENCY);
  }

  get state(): LinkState {
    const state = this.#stream ? pulse().streamState(this.#stream) : 0;
    if (state === STREAM_READY - 1) return 'connecting';
    if (state !== STREAM_READY) return 'failed';
    // A server may answer a request for a missing source with its default one, or move a stream against its flags.
    return pulse().streamDeviceName(this.#stream!) === this.source ? 'ready' : 'failed';
  }

  /** Delivers all that has arrived. Call it only when the state is `ready`. */
  read(deliver: (chunk: SoundChunk) => void): void {
    const stream = this.#stream!;
    const now = monotonicMs();
    this.#takeTiming(stream);
    while (pulse().streamPeek(stream, this.#data, this.#size) === 0 && this.#size[0]) {
      if (!this.#isHolding && now - this.#lastDataMs > GAP_MS) this.#timing.markGap();
      this.#lastDataMs = now;
      const { originMs } = this.#timing;
      this.#isHolding = originMs === undefined;
      if (originMs === undefined) break;
      const bytes = Number(this.#size[0]);
      const skipFrames = Math.round(((this.skipMs - this.#readMs) * this.#bytesPerMs) / this.#frameBytes);
      const skipBytes = Math.max(0, skipFrames) * this.#frameBytes;
      // A null pointer with a size is a hole in the stream. It only advances the next chunk's timestamp.
      if (this.#data[0] && skipBytes < bytes) {
        if (this.#samples.byteLength < bytes) this.#samples = new Float32Array(bytes / 4);
        libc().memcpy(this.#samples, this.#data[0], bytes);
        const samples = this.#samples.subarray(skipBytes / 4, bytes / 4);
        deliver({
          input: this.input,
          samples,
          inputs: this.channelMap?.length,
          ageMs: monotonicMs() - originMs - this.#readMs - skipBytes / this.#bytesPerMs,
          latencyMs: this.#latencyMs,
          isFirst: this.#isFirst,
        });
        this.#isFirst = false;
      }
      pulse().streamDrop(stream);
      this.#readMs += bytes / this.#bytesPerMs;
    }
    const everyMs = this.#timing.isInDoubt && this.#lastDataMs === now ? TIMING_AGAIN_MS : TIMING_EVERY_MS;
    if (!this.#timingRequest && now - this.#timingAskedMs > everyMs) {
      this.#timingRequest = pulse().streamUpdateTiming(stream, null, null);
      this.#timingAskedMs = now;
    }
  }

  close(): void {
    if (this.#timingRequest) pulse().operationUnref(this.#timingRequest);
    if (!this.#stream) return;
    pulse().streamDisconnect(this.#stream);
    pulse().streamUnref(this.#stream);
  }

  #takeTiming(stream: bigint): void {
    if (!this.#timingRequest || pulse().operationState(this.#timingRequest) === OPERATION_RUNNING) return;
    pulse().operationUnref(this.#timingRequest);
    this.#timingRequest = null;
    const address = pulse().streamTiming(stream);
    if (!address) return;
    const timing = copyOf(address, TIMING.size);
    const field = (offset: number): number => Number(timing.readBigInt64LE(offset));
    // The report's own date holds however long this thread took to get to it. It is on the wall clock, which may jump.
    const wallMs = field(TIMING.seconds) * 1000 + field(TIMING.microseconds) / 1000;
    const ageMs = Date.now() - wallMs;
    const now = monotonicMs();
    const reportedMs = clamp(now - ageMs, this.#timingAskedMs, now);
    this.#latencyMs = (field(TIMING.sourceUs) - field(TIMING.sinkUs)) / 1000;
    const unreadMs = (field(TIMING.writeIndex) - field(TIMING.readIndex)) / this.#bytesPerMs;
    this.#timing.add(reportedMs - this.#latencyMs - unreadMs - this.#readMs);
  }
}
