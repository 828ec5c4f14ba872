// Small movies made with the library, and pictures to fill them with.
import { AviWriter } from '../../dist/formats/avi/avi-writer.js';
import { pictureFormat } from '../../dist/formats/codecs/codecs.js';
import { FrameWriter } from '../../dist/formats/frames.js';
import { MemorySink } from '../../dist/formats/io/memory-sink.js';
import { MovWriter } from '../../dist/formats/mov/mov-writer.js';
import { bgrxOf, PATTERNS } from './patterns.js';

export const VARIANTS = [
  ['tscc', 24],
  ['tscc', 16],
  ['tscc', 8],
  ['png', 24],
  ['raw', 24],
  ['raw', 8],
  ['raw', 4],
  ['rle', 8],
  ['mjpeg', 24],
];

const split = (rgb) => [rgb >> 16, (rgb >> 8) & 255, rgb & 255];

/** Runs and noise, in colours that the format holds exactly. Only a block of it differs from step to step. */
export function exactPattern({ depth, palette }, step) {
  return (x, y) => {
    const noise = PATTERNS.noise(y % 3 ? x >> 3 : x, y + (x % 50 > 30 && y % 7 < 4 ? step : 0));
    if (palette) return split(palette[noise[0] % palette.length]);
    return depth === 16 ? noise.map((value) => (value & 0xf8) | (value >> 5)) : noise;
  };
}

export const pictureOf = (pattern, { width, height }) => ({
  width,
  height,
  pixels: bgrxOf(pattern, width, height),
});

export async function makeMovie({
  codec,
  depth,
  size,
  frames = 5,
  container = 'avi',
  segmentBytes,
  patternOf = exactPattern,
}) {
  const track = { kind: 'video', ...pictureFormat(codec, size, depth), rate: { num: 30000, den: 1001 } };
  const tracks = [track, { kind: 'audio', sampleRate: 8000, channels: 1, sampleBits: 16 }];
  const sink = new MemorySink();
  const muxer =
    container === 'avi' ? new AviWriter(sink, tracks, { segmentBytes }) : new MovWriter(sink, tracks);
  const writer = new FrameWriter(muxer, 0, track, 3);
  const patterns = Array.from({ length: frames }, (_, step) => patternOf(track, step));
  for (const pattern of patterns) {
    await writer.write(pictureOf(pattern, size));
    muxer.write(1, Buffer.alloc(534), true);
  }
  muxer.finish();
  return { bytes: sink.bytes, patterns };
}
