/* The first stage of every edit: the source's pictures, each with where it differs from the one before. */
import { blankPicture, PIXEL_BYTES, wordsOf, type Picture } from '../../formats/codecs/picture.js';
import { FormatError } from '../../formats/format-error.js';
import { bufferOf, copyInto } from '../../formats/io/copy.js';
import { enclose, type Rect, type Size } from '../../screen-data/geometry.js';
import type { Clip } from '../files/clip.js';
import { FfmpegPictures } from '../files/decoding/ffmpeg-pictures.js';
import { OwnPictures, type DecodedPicture } from '../files/decoding/own-pictures.js';
import type { Footage } from './footage.js';

export interface Update {
  /** Valid until the next is asked for, and not to be written to. */
  picture: Picture;
  changed: readonly Rect[];
}

/** Changed rows this close are one rectangle. */
const MERGE_ROWS = 8;

export const wholeOf = ({ width, height }: Size): Rect => ({ x: 0, y: 0, width, height });

/** Copies `from` into `to`, and returns where they differed. */
export function takeChanges(from: Picture, to: Picture): Rect[] {
  const [source, target, rowBytes] = [bufferOf(from.pixels), bufferOf(to.pixels), to.width * PIXEL_BYTES];
  const [fresh, old] = [wordsOf(from), wordsOf(to)];
  const rects: Rect[] = [];
  for (let y = 0, at = 0; y < to.height; y++, at += rowBytes) {
    if (source.compare(target, at, at + rowBytes, at, at + rowBytes) === 0) continue;
    let [left, right] = [y * to.width, (y + 1) * to.width - 1];
    while (fresh[left] === old[left]) left++;
    while (fresh[right] === old[right]) right--;
    copyInto(target, at, source.subarray(at, at + rowBytes));
    const [row, last] = [{ x: left - y * to.width, y, width: right + 1 - left, height: 1 }, rects.at(-1)];
    if (last && y - last.y - last.height < MERGE_ROWS) rects[rects.length - 1] = enclose(last, row);
    else rects.push(row);
  }
  return rects;
}

/** Calls must not overlap. */
export class SourcePictures {
  #current: { clip: Clip; decoder: OwnPictures | FfmpegPictures } | undefined;
  #picture: Picture | undefined;
  /** What is compared with, where a decoder does not know what changed. */
  #copy: Picture | undefined;

  /** With `onDamage` a frame that does not decode repeats the picture before it, and otherwise it throws. */
  constructor(
    private readonly footage: Footage,
    private readonly signal: AbortSignal,
    private readonly onDamage?: (frame: number) => void,
  ) {}

  async at(frame: number): Promise<Update> {
    const size = this.footage.facts.picture!;
    const before = this.#picture;
    const decoded = await this.#decode(frame).catch((error: unknown) => {
      if (!this.onDamage || !(error instanceof FormatError)) throw error;
      this.onDamage(frame);
    });
    let changed: readonly Rect[] = [];
    if (decoded?.changed) [this.#picture, changed] = [decoded.picture, decoded.changed];
    else if (decoded || !before) {
      this.#picture = this.#copy ??= blankPicture(size);
      if (decoded) changed = takeChanges(decoded.picture, this.#copy);
    }
    return { picture: this.#picture!, changed: this.#picture === before ? changed : [wholeOf(size)] };
  }

  async close(): Promise<void> {
    if (this.#current?.decoder instanceof FfmpegPictures) await this.#current.decoder.close();
  }

  /** With our own decoder if that takes the clip's first frame, and with ffmpeg if not. */
  async #decode(frame: number): Promise<DecodedPicture | undefined> {
    const { clip, ms } = this.footage.locate(frame);
    if (clip === this.#current?.clip) return this.#current.decoder.pictureAt(ms);
    await this.close();
    const size = clip.facts.picture!;
    let first: DecodedPicture | undefined;
    try {
      const own = clip.video && new OwnPictures(clip.video, this.signal);
      first = await own?.pictureAt(0);
      const fits = first?.picture.width === size.width && first.picture.height === size.height;
      if (fits) this.#current = { clip, decoder: own! };
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
    }
    if (clip !== this.#current?.clip)
      this.#current = { clip, decoder: new FfmpegPictures(clip, size, this.signal) };
    return (await this.#current.decoder.pictureAt(ms)) ?? first;
  }
}
