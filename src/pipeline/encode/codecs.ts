import type { Size } from '../../config/geometry.js';
import type { Settings } from '../../config/settings.js';
import { maxJpegBytes, MCU_PIXELS } from '../../formats/codecs/jpeg-bands.js';
import type { Picture } from '../../formats/codecs/picture.js';
import type { VideoEncoder } from './encoder.js';
import { MjpegEncoder } from './mjpeg-encoder.js';
import type { EncodePool } from './pool.js';
import { maxTsccFrameBytes, TsccEncoder } from './tscc-encoder.js';

interface Codec {
  fourcc: string;
  maxFrameBytes(size: Size): number;
  createEncoder(picture: Picture, settings: Settings, pool: EncodePool): VideoEncoder;
}

export const CODECS: Record<Settings['codec'], Codec> = {
  mjpeg: {
    fourcc: 'MJPG',
    // Each band ends with a pad byte and a marker.
    maxFrameBytes: ({ width, height }) => maxJpegBytes(width, height) + 4 * Math.ceil(height / MCU_PIXELS),
    createEncoder: (picture, settings, pool) => new MjpegEncoder(picture, settings.jpegLibrary, pool),
  },
  tscc: {
    fourcc: 'tscc',
    maxFrameBytes: ({ width, height }) => maxTsccFrameBytes(width, height),
    createEncoder: (picture, _, pool) => new TsccEncoder(picture, pool),
  },
};
