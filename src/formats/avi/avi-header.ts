import { toNumber } from '../rational.js';
import { chunk, fourcc, junkFor, list, u16, u32 } from '../riff/chunks.js';
import { blockBytes, type Track } from '../tracks.js';
import { superIndex, type SegmentReference } from './avi-index.js';

const HAS_INDEX = 0x10;
const IS_INTERLEAVED = 0x100;
const TRUST_CHUNK_TYPE = 0x800;
const DEFAULT_QUALITY = 0xffffffff;
const PCM = 1;
const U32_MAX = 0xffffffff;

/** A track and what has been written to it. */
export interface Stream {
  track: Track;
  chunkId: string;
  /** Frames, or blocks of sound. */
  ticks: number;
  largestChunkBytes: number;
  segments: SegmentReference[];
}

export function newStreams(tracks: readonly Track[]): Stream[] {
  return tracks.map((track, number) => ({
    track,
    chunkId: String(number).padStart(2, '0') + (track.kind === 'video' ? 'dc' : 'wb'),
    ticks: 0,
    largestChunkBytes: 0,
    segments: [],
  }));
}

function streamHeader({ track, ticks, largestChunkBytes }: Stream): Buffer {
  const video = track.kind === 'video';
  return chunk(
    'strh',
    video ? fourcc(`vids${track.fourcc}`) : fourcc('auds\0\0\0\0'),
    u32(0, 0, 0), // flags, priority and language, initial frames
    video ? u32(track.rate.den, track.rate.num) : u32(1, track.sampleRate),
    u32(0, Math.min(ticks, U32_MAX), largestChunkBytes, DEFAULT_QUALITY, video ? 0 : blockBytes(track)),
    video ? u16(0, 0, track.width, track.height) : u16(0, 0, 0, 0),
  );
}

function streamFormat(track: Track): Buffer {
  if (track.kind === 'audio') {
    const block = blockBytes(track);
    const rates = u32(track.sampleRate, track.sampleRate * block);
    return chunk('strf', u16(PCM, track.channels), rates, u16(block, track.sampleBits));
  }
  const { width, height, depth } = track;
  const imageBytes = Math.ceil((width * depth) / 32) * 4 * height;
  return chunk(
    'strf',
    u32(40, width, height),
    u16(1, depth),
    fourcc(track.fourcc),
    u32(imageBytes, 0, 0, 0, 0),
  );
}

export interface HeaderState {
  /** Whether the first segment has its `idx1`. */
  indexed: boolean;
  /** The main header counts only these; the total stands in `dmlh`. */
  firstSegmentFrames: number;
  fileBytes: number;
}

/** The `hdrl` list. Its size depends on the tracks alone, so that it can be rewritten in place. */
export function headerList(streams: readonly Stream[], state: HeaderState): Buffer {
  const lead = streams.find(({ track }) => track.kind === 'video');
  const video = lead?.track.kind === 'video' ? lead.track : undefined;
  const fps = video ? toNumber(video.rate) : 0;
  const frames = lead?.ticks ?? 0;
  const main = u32(
    fps && Math.round(1e6 / fps),
    frames && Math.min(U32_MAX, Math.ceil((state.fileBytes * fps) / frames)),
    0,
    IS_INTERLEAVED | TRUST_CHUNK_TYPE | (state.indexed ? HAS_INDEX : 0),
    state.firstSegmentFrames,
    0,
    streams.length,
    Math.max(...streams.map((stream) => stream.largestChunkBytes)),
    video?.width ?? 0,
    video?.height ?? 0,
  );
  const isOpenDml = streams.some((stream) => stream.segments.length > 0);
  const ifOpenDml = (bytes: Buffer): Buffer => (isOpenDml ? bytes : junkFor(bytes));
  return list(
    'hdrl',
    chunk('avih', main, Buffer.alloc(16)),
    ...streams.map((stream) =>
      list(
        'strl',
        streamHeader(stream),
        streamFormat(stream.track),
        ifOpenDml(superIndex(stream.chunkId, stream.segments)),
      ),
    ),
    ifOpenDml(list('odml', chunk('dmlh', u32(frames), Buffer.alloc(244)))),
  );
}
