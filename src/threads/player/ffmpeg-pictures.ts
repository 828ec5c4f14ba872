import { mediaInputArgs } from '../../devices/system/ffmpeg/ffprobe.js';
import { PIXEL_BYTES, type Picture } from '../../formats/codecs/picture.js';
import { FormatError } from '../../formats/format-error.js';
import { printable } from '../../messages/text.js';
import type { Clip } from '../../pipeline/files/clip.js';
import { formatSize, type Size } from '../../screen-data/geometry.js';
import { ffmpegOutput } from './ffmpeg-output.js';

/** To go further ahead than this, a new ffmpeg that seeks is quicker than reading on. */
const MAX_READ_AHEAD_MS = 2000;

/** Pictures that ffmpeg decodes and scales. It waits on its pipe between calls. */
export class FfmpegPictures {
  #frames: AsyncGenerator<Buffer, void> | undefined;
  #picture: Picture | undefined;
  /** The frame that `#picture` shows. */
  #number = 0;

  constructor(
    private readonly clip: Clip,
    private readonly signal: AbortSignal,
  ) {}

  /** Undefined if it is the picture that was returned last, unless `evenIfSame`. */
  async pictureAt(ms: number, evenIfSame: boolean, size: Size): Promise<Picture | undefined> {
    const { fps } = this.clip.facts;
    const target = Math.floor((ms * fps) / 1000);
    const aheadMs = (1000 * (target - this.#number)) / fps;
    const hasSize = this.#picture && formatSize(this.#picture) === formatSize(size);
    if (hasSize && aheadMs === 0) return evenIfSame ? this.#picture : undefined;
    if (!hasSize || aheadMs < 0 || aheadMs > MAX_READ_AHEAD_MS) await this.#startAt(target, size);
    this.#picture = undefined;
    let pixels: Buffer | void = undefined;
    for (; this.#number < target; this.#number++) pixels = (await this.#frames!.next()).value;
    if (pixels?.length !== size.width * size.height * PIXEL_BYTES)
      throw new FormatError('ffmpeg finds no picture here.');
    return (this.#picture = { ...size, pixels });
  }

  async close(): Promise<void> {
    await this.#frames?.return();
  }

  async #startAt(number: number, { width, height }: Size): Promise<void> {
    await this.close();
    const { path, facts } = this.clip;
    // A frame may have begun long before the seek's time, so those from the keyframe on are kept, and `fps` picks one.
    const seek = number > 0 ? ['-noaccurate_seek', '-ss', (number / facts.fps).toFixed(6)] : [];
    const filters = `tpad=stop=-1:stop_mode=clone,fps=${facts.fps}:start_time=0,scale=${width}:${height}:flags=area`;
    this.#frames = ffmpegOutput(
      `Playing ${printable(facts.picture!.codec)} video from another encoder`,
      [
        ...seek,
        ...mediaInputArgs(path),
        '-map',
        '0:v:0',
        '-vf',
        filters,
        '-pix_fmt',
        'bgr0',
        '-f',
        'rawvideo',
      ],
      width * height * PIXEL_BYTES,
      this.signal,
    );
    this.#number = number - 1;
  }
}
