import type { Picture } from '../../formats/codecs/picture.js';
import { FormatError } from '../../formats/format-error.js';
import type { Clip } from '../../pipeline/files/clip.js';
import { drawThumbnail } from '../../pipeline/picture/thumbnail.js';
import type { Preview } from '../../pipeline/shared/state/preview.js';
import { fitWithin, formatSize, type Size } from '../../screen-data/geometry.js';
import { clipsFrom } from './clips-from.js';
import { FfmpegPictures } from './ffmpeg-pictures.js';
import { OwnPictures } from './own-pictures.js';

/** Our own decoder if it takes the clip's first frame, and ffmpeg if not. */
async function decoderFor(clip: Clip, signal: AbortSignal): Promise<OwnPictures | FfmpegPictures> {
  try {
    const own = clip.video && new OwnPictures(clip.video, signal);
    await own?.pictureAt(0, false);
    if (own) return own;
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
  }
  return new FfmpegPictures(clip, signal);
}

/** The pictures of a recording's parts, scaled for the terminal. Calls must not overlap. */
export class Pictures {
  #current: { clip: Clip; decoder: OwnPictures | FfmpegPictures } | undefined;
  /** The size of the preview that was returned last, if that still shows the decoder's picture. */
  #returned: string | undefined;

  constructor(
    private readonly clips: readonly Clip[],
    private readonly signal: AbortSignal,
  ) {}

  /** Undefined if it is the same as the last. */
  async previewAt(ms: number, box: Size): Promise<Omit<Preview, 'serial'> | undefined> {
    const [{ clip, fromMs } = { clip: undefined, fromMs: 0 }] = clipsFrom(this.clips, ms);
    if (!clip?.facts.picture) return undefined;
    const size = fitWithin(clip.facts.picture, box);
    const isStale = clip !== this.#current?.clip || this.#returned !== formatSize(size);
    this.#returned = undefined;
    const picture = await this.#pictureAt(clip, fromMs, isStale, size);
    this.#returned = formatSize(size);
    if (!picture) return undefined;
    const pixels = new Int32Array(size.width * size.height);
    drawThumbnail(picture, size, pixels);
    return { ...size, pixels };
  }

  async #pictureAt(clip: Clip, ms: number, evenIfSame: boolean, size: Size): Promise<Picture | undefined> {
    if (clip !== this.#current?.clip) {
      if (this.#current?.decoder instanceof FfmpegPictures) await this.#current.decoder.close();
      this.#current = { clip, decoder: await decoderFor(clip, this.signal) };
    }
    return this.#current.decoder.pictureAt(ms, evenIfSame, size);
  }
}
