/* Decodes AAC with Symphonia, which node-web-audio-api holds. */
import { createRequire } from 'node:module';
import { PACKET_SAMPLES } from '../../../formats/codecs/aac/format.js';
import { adtsFrame } from '../../../formats/codecs/aac/packets.js';
import type { TrackReader } from '../../../formats/movie.js';

/** The library decodes whole files, so it gets short ones. The first is shorter still, since little may be wanted. */
const FIRST_RUN_PACKETS = 16;
const MAX_RUN_PACKETS = 256;

/** It is an optional dependency, so the build cannot rely on its type declarations. */
interface WebAudio {
  OfflineAudioContext: new (
    channels: number,
    length: number,
    sampleRate: number,
  ) => { decodeAudioData(file: ArrayBuffer): Promise<{ getChannelData(channel: number): Float32Array }> };
}

/** Null once loading has failed, as it does on Linux without libasound. */
let library: WebAudio | null | undefined;

export function hasAacDecoder(): boolean {
  try {
    if (library === undefined) library = createRequire(import.meta.url)('node-web-audio-api') as WebAudio;
  } catch {
    library = null;
  }
  return library !== null;
}

/** Interleaved samples from this one on. A run of packets that is damaged is silent. */
export async function* aacSamples(track: TrackReader, firstSample: number): AsyncGenerator<Float32Array> {
  const { channels, sampleRate } = track.facts.sound!;
  const context = new library!.OfflineAudioContext(channels, 1, sampleRate);
  let at = firstSample + (track.facts.skipTicks ?? 0);
  for (
    let run = FIRST_RUN_PACKETS;
    at < track.length * PACKET_SAMPLES;
    run = Math.min(2 * run, MAX_RUN_PACKETS)
  ) {
    // A packet decodes right only after the one before it.
    const first = Math.max(0, Math.floor(at / PACKET_SAMPLES) - 1);
    const end = Math.min(track.length, first + run);
    const frames = Array.from({ length: end - first }, (_, i) =>
      adtsFrame(track.read(first + i), track.facts.sound!),
    );
    const decoded = await context
      .decodeAudioData(new Uint8Array(Buffer.concat(frames)).buffer)
      .catch(() => undefined);
    const samples = new Float32Array((end * PACKET_SAMPLES - at) * channels);
    for (let channel = 0; decoded && channel < channels; channel++) {
      const plane = decoded.getChannelData(channel).subarray(at - first * PACKET_SAMPLES);
      for (let i = 0; i < plane.length; i++) samples[i * channels + channel] = plane[i]!;
    }
    yield samples;
    at = end * PACKET_SAMPLES;
  }
}
