import { encodePcm, silenceByte } from '../../formats/codecs/pcm.js';
import type { SampleQueue } from '../../formats/codecs/sound/sample-queue.js';
import { blockBytes, type AudioTrack } from '../../formats/tracks.js';
import type { RecordRing } from '../../pipeline/shared/rings/record-ring.js';
import { MAX_AUDIO_RECORD_BYTES } from '../../pipeline/shared/state/shared-state.js';

/**
 * Sends PCM to the writer. Samples dropped by a full ring are replaced with silence, so that later audio
 * stays in sync.
 */
export class PcmSender {
  lostMs = 0;
  readonly #bytes: Uint8Array;
  #pendingSilenceBytes = 0;

  constructor(
    private readonly track: AudioTrack,
    private readonly ring: RecordRing,
  ) {
    // A record holds whole frames.
    this.#bytes = new Uint8Array(MAX_AUDIO_RECORD_BYTES - (MAX_AUDIO_RECORD_BYTES % blockBytes(track)));
  }

  /** Empties the queue. */
  send(queue: SampleQueue): void {
    while (this.#pendingSilenceBytes > 0) {
      const silence = this.#bytes
        .subarray(0, this.#pendingSilenceBytes)
        .fill(silenceByte(this.track.sampleBits));
      if (!this.ring.push(0, silence)) break;
      this.#pendingSilenceBytes -= silence.length;
    }
    const block = blockBytes(this.track);
    while (queue.frames > 0) {
      const frames = Math.min(queue.frames, this.#bytes.length / block);
      const bytes = this.#bytes.subarray(0, frames * block);
      encodePcm(queue.samples.subarray(0, frames * queue.channels), this.track.sampleBits, bytes);
      queue.discard(frames);
      if (this.#pendingSilenceBytes === 0 && this.ring.push(0, bytes)) continue;
      this.#pendingSilenceBytes += bytes.length;
      this.lostMs += (frames * 1000) / this.track.sampleRate;
    }
  }
}
