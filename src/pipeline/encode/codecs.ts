import type { Settings } from '../../config/settings.js';
import { createEncoder, type Frame, type FrameEncoder } from '../../formats/codecs/codecs.js';
import type { Picture } from '../../formats/codecs/picture.js';
import type { PictureFormat } from '../../formats/tracks.js';
import type { Changes, VideoEncoder } from './encoder.js';
import { MjpegEncoder } from './mjpeg-encoder.js';
import type { EncodePool } from './pool.js';
import { TsccEncoder } from './tscc-encoder.js';

/** Runs one of the library's encoders, which know nothing of bands, on the caller's thread. */
class WholeFrameEncoder implements VideoEncoder {
  repeat: Frame = { bytes: new Uint8Array(0), keyframe: true };
  readonly #changedRows: Uint8Array;

  constructor(
    readonly description: string,
    private readonly picture: Picture,
    private readonly encoder: FrameEncoder,
  ) {
    this.#changedRows = new Uint8Array(picture.height).fill(1);
  }

  markChanged({ rows }: Changes): void {
    rows.forEach((changed, row) => (this.#changedRows[row]! |= changed));
  }

  isStale(): boolean {
    return false;
  }

  async encode(quality: number, keyframe: boolean): Promise<Frame> {
    const frame = await this.encoder.encode(this.picture, {
      keyframe,
      quality,
      changedRows: this.#changedRows,
    });
    this.#changedRows.fill(0);
    this.repeat = this.encoder.unchanged ?? frame;
    return frame;
  }
}

export function createVideoEncoder(
  picture: Picture,
  format: PictureFormat,
  { codec, jpegLibrary }: Pick<Settings, 'codec' | 'jpegLibrary'>,
  pool: Pick<EncodePool, 'run'>,
): VideoEncoder {
  if (codec === 'mjpeg') return new MjpegEncoder(picture, jpegLibrary, pool);
  if (codec === 'tscc' && format.depth === 24) return new TsccEncoder(picture, pool);
  return new WholeFrameEncoder(
    `${codec.toUpperCase()}, ${format.depth} bits`,
    picture,
    createEncoder(format),
  );
}
