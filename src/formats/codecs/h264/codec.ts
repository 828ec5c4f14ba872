import { bufferOf, copyInto } from '../../io/copy.js';
import { toNumber, type Rational } from '../../rational.js';
import type { PictureFormat } from '../../tracks.js';
import type { Codec, FrameDecoder, FrameEncoder } from '../codec.js';
import { parameterSetsOf, unitsOfSample } from './avc-format.js';
import { H264Decoder } from './decoder.js';
import { encodeSlice } from './encoder-module.js';
import { H264Encoder } from './encoder.js';
import { macroblockCount, maxFrameBytes } from './geometry.js';
import { levelOf } from './levels.js';
import { H264LiveEncoder, type SliceJob } from './live-encoder.js';
import { NAL_TYPE, nalType, splitNalUnits } from './nal-units.js';
import { isOwnPps, isOwnStream } from './parameter-sets.js';
import { skipPicture } from './repeats.js';

/** For a format that states no rate. */
const DEFAULT_FPS = 30;
/** Players copy every macroblock of a repeat. This many are 30 s of 1080p30, and take ffmpeg about a second. */
const MAX_MACROBLOCKS_TO_SEEK = 7.4e6;
/** Under twice the 250 frames of x264's groups. Fewer would make still takes of large screens larger. */
const MIN_FRAMES_TO_SEEK = 450;

function plainEncoder(format: PictureFormat & { rate?: Rational }): FrameEncoder {
  const fps = format.rate ? toNumber(format.rate) : DEFAULT_FPS;
  let encoder: H264Encoder | undefined;
  return {
    encode(picture, { quality, keyframe }) {
      // An odd side is a pixel shorter than the track's.
      const { width, height } = picture;
      encoder ??= new H264Encoder({ width, height, fps });
      copyInto(bufferOf(encoder.picture.pixels), 0, picture.pixels);
      encoder.markChanged({ x: 0, y: 0, width, height });
      const frame = encoder.encode({ quality, keyframe });
      const bytes = frame.isRepeat ? skipPicture(picture, frame.number) : Buffer.from(frame.bytes);
      return { bytes, keyframe: frame.keyframe };
    },
  };
}

function decoder(format: PictureFormat): FrameDecoder {
  const own = new H264Decoder(format);
  if (!format.config) return own;
  const parameterSets = parameterSetsOf(format.config);
  return {
    decode: (sample) => own.decodeUnits([...parameterSets, ...unitsOfSample(sample)]),
    picture: () => own.picture(),
    get changedRects() {
      return own.changedRects;
    },
  };
}

export const h264: Codec = {
  fourccs: ['H264', 'X264', 'AVC1'],
  depths: [24],
  isLossless: false,
  hasLiveQuality: true,
  hasCheapRepeat: true,
  hasPointerTrack: true,
  sideMultiple: 2,
  maxFrameBytes,
  maxFramesToSeek: (format) =>
    Math.max(MIN_FRAMES_TO_SEEK, Math.floor(MAX_MACROBLOCKS_TO_SEEK / macroblockCount(format))),
  level: levelOf,
  // The first slice says whether it is an IDR picture.
  isKeyframe: (bytes) =>
    splitNalUnits(bytes)
      .map(nalType)
      .find((type) => type === NAL_TYPE.slice || type === NAL_TYPE.idrSlice) === NAL_TYPE.idrSlice,
  encoder: plainEncoder,
  decoder,
  canDecode: (keyframe, { config }) =>
    config ? parameterSetsOf(config).some(isOwnPps) : isOwnStream(keyframe),
  liveEncoder: (options, jobs) => Promise.resolve(new H264LiveEncoder(options, jobs)),
  runJob({ handle, parts }: SliceJob) {
    for (const slice of parts) encodeSlice(handle, slice);
  },
};
