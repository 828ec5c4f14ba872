import { chunk, fourcc, listHeader, u32 } from '../riff/chunks.js';
import { waveFormat } from '../riff/wave-format.js';
import { blockBytes, type AudioTrack } from '../tracks.js';

const UNSTATED = 2 ** 32 - 1;

/** All that comes before a known number of 16-bit blocks. Beyond 4 GiB the file is RF64 (EBU Tech 3306). */
export function wavHeader(track: AudioTrack, blocks: number): Buffer {
  const [format, dataBytes] = [chunk('fmt ', waveFormat(track)), blocks * blockBytes(track)];
  const contentBytes = format.length + 8 + dataBytes;
  if (contentBytes + 4 < UNSTATED)
    return Buffer.concat([listHeader('RIFF', 'WAVE', contentBytes), format, fourcc('data'), u32(dataBytes)]);
  const sizes = Buffer.alloc(28);
  [4 + 8 + sizes.length + contentBytes, dataBytes, blocks].forEach((size, i) =>
    sizes.writeBigUInt64LE(BigInt(size), 8 * i),
  );
  const riff = [fourcc('RF64'), u32(UNSTATED), fourcc('WAVE')];
  return Buffer.concat([...riff, chunk('ds64', sizes), format, fourcc('data'), u32(UNSTATED)]);
}
