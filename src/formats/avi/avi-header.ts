import { toNumber, type Rational } from '../rational.js';
import { chunk, fourcc, junkFor, list, u16, u32 } from '../riff/chunks.js';
import {
  blockBytes,
  type AudioTrack,
  type CopiedTrack,
  type PictureFormat,
  type Track,
  type VideoTrack,
} from '../tracks.js';
import { superIndex, type SegmentReference } from './avi-index.js';

const HAS_INDEX = 0x10;
const IS_INTERLEAVED = 0x100;
const TRUST_CHUNK_TYPE = 0x800;
const DEFAULT_QUALITY = 0xffffffff;
const PCM = 1;
const U32_MAX = 0xffffffff;
/** Offsets in a stream header. */
const LENGTH_AT = 32;
const BUFFER_SIZE_AT = 36;

/** A track in AVI's own terms, and what has been written to it. */
export interface Stream extends CopiedTrack {
  chunkId: string;
  /** Frames, or blocks of sound. A copied chunk of sound may end within a block. */
  ticks: number;
  largestChunkBytes: number;
  segments: SegmentReference[];
}

function streamHeader(
  type: string,
  handler: string,
  rate: Rational,
  sampleBytes: number,
  picture?: PictureFormat,
): Buffer {
  return Buffer.concat([
    fourcc(type + handler),
    u32(0, 0, 0), // flags, priority and language, initial frames
    u32(rate.den, rate.num, 0, 0, 0, DEFAULT_QUALITY, sampleBytes),
    u16(0, 0, picture?.width ?? 0, picture?.height ?? 0),
  ]);
}

function describeVideo(track: VideoTrack): CopiedTrack {
  const { width, height, depth, rate } = track;
  const imageBytes = Math.ceil((width * depth) / 32) * 4 * height;
  const format = chunk(
    'strf',
    u32(40, width, height),
    u16(1, depth),
    fourcc(track.fourcc),
    u32(imageBytes, 0, 0, 0, 0),
  );
  return {
    kind: 'copied',
    type: 'vids',
    header: streamHeader('vids', track.fourcc, rate, 0, track),
    chunks: [format],
    rate,
    sampleBytes: 0,
    picture: track,
  };
}

function describeAudio(track: AudioTrack): CopiedTrack {
  const [sampleBytes, rate] = [blockBytes(track), { num: track.sampleRate, den: 1 }];
  const format = chunk(
    'strf',
    u16(PCM, track.channels),
    u32(rate.num, rate.num * sampleBytes),
    u16(sampleBytes, track.sampleBits),
  );
  return {
    kind: 'copied',
    type: 'auds',
    header: streamHeader('auds', '\0\0\0\0', rate, sampleBytes),
    chunks: [format],
    rate,
    sampleBytes,
  };
}

export function newStreams(tracks: readonly Track[]): Stream[] {
  return tracks.map((track, number) => {
    const described =
      track.kind === 'copied' ? track : track.kind === 'video' ? describeVideo(track) : describeAudio(track);
    const chunkId =
      String(number).padStart(2, '0') + (described.chunkSuffix ?? (described.type === 'vids' ? 'dc' : 'wb'));
    return {
      ...described,
      header: Buffer.from(described.header),
      chunkId,
      ticks: 0,
      largestChunkBytes: 0,
      segments: [],
    };
  });
}

export interface HeaderState {
  /** Whether the first segment has its `idx1`. */
  indexed: boolean;
  /** The main header counts only these; the total stands in `dmlh`. */
  firstSegmentFrames: number;
  fileBytes: number;
}

const within32Bits = (value: number): number =>
  Number.isFinite(value) ? Math.min(U32_MAX, Math.round(value)) : 0;

/** The `hdrl` list. Its size depends on the tracks alone, so that it can be rewritten in place. */
export function headerList(streams: readonly Stream[], state: HeaderState): Buffer {
  const video = streams.find(({ picture }) => picture);
  const fps = video ? toNumber(video.rate) : 0;
  const frames = video?.ticks ?? 0;
  const main = u32(
    within32Bits(1e6 / fps),
    within32Bits((state.fileBytes * fps) / frames),
    0,
    IS_INTERLEAVED | TRUST_CHUNK_TYPE | (state.indexed ? HAS_INDEX : 0),
    state.firstSegmentFrames,
    0,
    streams.length,
    Math.max(...streams.map((stream) => stream.largestChunkBytes)),
    video?.picture?.width ?? 0,
    video?.picture?.height ?? 0,
  );
  const isOpenDml = streams.some((stream) => stream.segments.length > 0);
  const ifOpenDml = (bytes: Buffer): Buffer => (isOpenDml ? bytes : junkFor(bytes));
  const streamLists = streams.map(({ header, chunks, ticks, largestChunkBytes, chunkId, segments }) => {
    header.writeUInt32LE(within32Bits(ticks), LENGTH_AT);
    header.writeUInt32LE(largestChunkBytes, BUFFER_SIZE_AT);
    return list('strl', chunk('strh', header), ...chunks, ifOpenDml(superIndex(chunkId, segments)));
  });
  return list(
    'hdrl',
    chunk('avih', main, Buffer.alloc(16)),
    ...streamLists,
    ifOpenDml(list('odml', chunk('dmlh', u32(frames), Buffer.alloc(244)))),
  );
}
