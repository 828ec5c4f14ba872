import { FormatError } from '../format-error.js';
import type { ByteSink } from '../io/byte-sink.js';
import type { Muxer, SizeModel } from '../muxer.js';
import { RECORDING_ID_BYTES } from '../recording-id.js';
import { chunk, fourcc, listHeader, u32 } from '../riff/chunks.js';
import { waveFormat } from '../riff/wave-format.js';
import { blockBytes, type AudioTrack } from '../tracks.js';

/** Sizes are 32-bit. */
export const MAX_WAV_BYTES = 2 ** 32 - 2;
/** With the chunk of the recording's id. */
const MAX_HEADER_BYTES = 52 + RECORDING_ID_BYTES;

export const wavSizeModel: SizeModel = {
  sampleBytes: (bytes) => bytes,
  fileBytes: (bytes) => MAX_HEADER_BYTES + bytes + 1,
};

/** One track of PCM. */
export class WavWriter implements Muxer {
  readonly indexBytes = 1;
  /** Those between the RIFF header and the `data` chunk. */
  readonly #chunks: Buffer;
  readonly #headerBytes: number;
  #dataBytes = 0;
  #finished = false;

  constructor(
    private readonly sink: ByteSink,
    private readonly track: AudioTrack,
    recordingId?: Uint8Array,
  ) {
    if (track.encoding) throw new FormatError('Only PCM is written to WAV files.');
    const id = recordingId ? [chunk('krut', recordingId)] : [];
    this.#chunks = Buffer.concat([chunk('fmt ', waveFormat(track)), ...id]);
    this.#headerBytes = 20 + this.#chunks.length;
    sink.append(this.#header(0));
    sink.flush();
  }

  ticks(): number {
    return this.#dataBytes / blockBytes(this.track);
  }

  write(_track: number, bytes: Uint8Array): void {
    if (this.#finished || this.sink.size + bytes.length > MAX_WAV_BYTES)
      throw new FormatError('The WAV file is finished, or full at 4 GiB. Go on in a new file.');
    this.sink.append(bytes);
    this.#dataBytes += bytes.length;
  }

  refreshHeaders(): void {
    this.sink.patch(0, this.#header(this.sink.size - this.#headerBytes));
  }

  rewind(size: number): void {
    const kept = Math.max(0, Math.min(this.#dataBytes, size - this.#headerBytes));
    this.#dataBytes = kept - (kept % blockBytes(this.track));
    this.sink.rewind(this.#headerBytes + this.#dataBytes);
  }

  finish(): void {
    if (this.#finished) return;
    this.sink.append(new Uint8Array(this.#dataBytes % 2));
    this.refreshHeaders();
    this.#finished = true;
  }

  #header(bytesAfter: number): Buffer {
    const riff = listHeader('RIFF', 'WAVE', this.#headerBytes - 12 + bytesAfter);
    return Buffer.concat([riff, this.#chunks, fourcc('data'), u32(this.#dataBytes)]);
  }
}
