import type { Size } from '../../config/geometry.js';
import type { Settings } from '../../config/settings.js';
import { maxJpegBytes, MCU_PIXELS } from '../../formats/codecs/jpeg-bands.js';
import type { Picture } from '../../formats/codecs/picture.js';
import type { Plan } from '../plan.js';
import type { VideoEncoder } from './encoder.js';
import { MjpegEncoder } from './mjpeg-encoder.js';
import type { EncodePool } from './pool.js';

interface Codec {
  fourcc: string;
  maxFrameBytes(size: Size): number;
  createEncoder(picture: Picture, plan: Plan, pool: EncodePool): VideoEncoder;
}

export const CODECS: Record<Settings['codec'], Codec> = {
  mjpeg: {
    fourcc: 'MJPG',
    // Each band ends with a pad byte and a marker.
    maxFrameBytes: ({ width, height }) => maxJpegBytes(width, height) + 4 * Math.ceil(height / MCU_PIXELS),
    createEncoder: (picture, plan, pool) => new MjpegEncoder(picture, plan.settings.jpegLibrary, pool),
  },
};
