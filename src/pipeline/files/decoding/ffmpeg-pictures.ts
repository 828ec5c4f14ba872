import { mediaInputArgs } from '../../../devices/system/ffmpeg/ffprobe.js';
import { PIXEL_BYTES } from '../../../formats/codecs/picture.js';
import { FormatError } from '../../../formats/format-error.js';
import { printable } from '../../../messages/text.js';
import type { Size } from '../../../screen-data/geometry.js';
import type { Clip } from '../clip.js';
import { FrameTimes } from '../frame-times.js';
import { ffmpegOutput } from './ffmpeg-output.js';
import type { DecodedPicture } from './own-pictures.js';

/** To go further ahead than this, a new ffmpeg that seeks is quicker than reading on. */
const MAX_READ_AHEAD_MS = 2000;
/** A file's times are exact to about this. */
const TIME_SLACK_SECONDS = 0.0005;

/** Pictures that ffmpeg decodes, turns and scales. It waits on its pipe between calls. */
export class FfmpegPictures {
  readonly #times: FrameTimes;
  #frames: AsyncGenerator<Buffer, void> | undefined;
  /** The frame that was read last. */
  #number = Infinity;

  constructor(
    private readonly clip: Clip,
    private readonly size: Size,
    private readonly signal: AbortSignal,
  ) {
    this.#times = FrameTimes.of([clip]);
  }

  /** Undefined if it is the picture that was returned last. */
  async pictureAt(ms: number): Promise<DecodedPicture | undefined> {
    const { width, height } = this.size;
    const target = this.#times.frameAt(ms);
    if (target === this.#number) return undefined;
    if (target < this.#number || ms - this.#times.startOf(this.#number) > MAX_READ_AHEAD_MS)
      await this.#startAt(target);
    const count = target - this.#number;
    this.#number = Infinity;
    let pixels: Buffer | void = undefined;
    for (let i = 0; i < count; i++) pixels = (await this.#frames!.next()).value;
    if (pixels?.length !== width * height * PIXEL_BYTES)
      throw new FormatError('ffmpeg finds no picture here.');
    this.#number = target;
    return { picture: { width, height, pixels } };
  }

  async close(): Promise<void> {
    await this.#frames?.return();
  }

  async #startAt(number: number): Promise<void> {
    await this.close();
    const [{ path, facts, frameTimesMs }, { width, height }] = [this.clip, this.size];
    // A frame may have begun long before the seek's time, so those from the keyframe on are kept, and a filter picks.
    const seek =
      number > 0 ? ['-noaccurate_seek', '-ss', (this.#times.startOf(number) / 1000).toFixed(6)] : [];
    const pick = frameTimesMs ? `trim=start=${-TIME_SLACK_SECONDS}` : `fps=${facts.fps}:start_time=0`;
    const scale = `scale=${width}:${height}:flags=area+accurate_rnd+full_chroma_int`;
    this.#frames = ffmpegOutput(
      `Decoding ${printable(facts.picture!.codec)} video from another encoder`,
      [
        ...[...seek, ...mediaInputArgs(path), '-map', '0:v:0'],
        ...['-vf', `tpad=stop=-1:stop_mode=clone,${pick},${scale}`, '-fps_mode', 'passthrough'],
        ...['-enc_time_base', '1:90000', '-pix_fmt', 'bgr0', '-f', 'rawvideo'],
      ],
      width * height * PIXEL_BYTES,
      this.signal,
    );
    this.#number = number - 1;
  }
}
