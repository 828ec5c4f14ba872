import type { Container, Repair } from '../container.js';
import { FormatError } from '../format-error.js';
import type { ByteSource } from '../io/byte-source.js';
import { CHUNK_HEADER_BYTES, u32 } from '../riff/chunks.js';
import { readWav } from './wav-reader.js';
import { MAX_WAV_BYTES, wavSizeModel, WavWriter } from './wav-writer.js';

/** Copies the header and every whole block, in whatever encoding, and puts the sizes right. */
function repairWav(source: ByteSource): Repair {
  const { needsRepair, tracks } = readWav(source);
  const track = tracks[0]!;
  if (track.length === 0)
    throw new FormatError('It ends before its first sample, so there is nothing to recover.');
  const last = track.sample(track.length - 1);
  const [start, end] = [track.sample(0).offset, last.offset + last.size];
  if (end > MAX_WAV_BYTES) throw new FormatError('It is larger than the 4 GiB that its header can state.');
  return function* (sink) {
    sink.append(source.read(0, start));
    for (const { number } of track) {
      sink.append(track.read(number));
      yield number / track.length;
    }
    sink.append(new Uint8Array(sink.size % 2));
    sink.patch(4, u32(sink.size - CHUNK_HEADER_BYTES));
    sink.patch(start - 4, u32(end - start));
    return { frames: 0, durationMs: track.durationMs, lostBytes: needsRepair ? source.size - end : 0 };
  };
}

export const wav: Container = {
  title: 'WAV',
  signature: /^RIFF.{4}WAVE/s,
  hasVideo: false,
  hasWavePcm: true,
  hasFixedRate: true,
  needsRealFrames: false,
  // Blocks are four bytes at most. This also bounds a WAV file beside a movie.
  maxBlocks: Math.floor(MAX_WAV_BYTES / 4) - 64,
  maxBytes: () => MAX_WAV_BYTES,
  sizeModel: () => wavSizeModel,
  createMuxer: (sink, { audio, recordingId }) => new WavWriter(sink, audio!, recordingId),
  read: readWav,
  repair: repairWav,
};
