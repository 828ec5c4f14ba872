import { blankPicture } from '../../formats/codecs/picture.js';
import type { Footage } from '../../pipeline/edit/footage.js';
import { PictureRenderer } from '../../pipeline/edit/picture-renderer.js';
import type { ResolvedEdit } from '../../pipeline/edit/resolve.js';
import { SourcePictures } from '../../pipeline/edit/source-pictures.js';
import { outputMsOf } from '../../pipeline/edit/time-map.js';
import { timeOfFrame } from '../../pipeline/files/media-facts.js';
import { drawThumbnail } from '../../pipeline/picture/thumbnail.js';
import type { Preview } from '../../pipeline/shared/state/preview.js';
import { fitWithin, formatRect, formatSize, type Rect, type Size } from '../../screen-data/geometry.js';

/** A recording's pictures, through the stages of an export, and scaled for the terminal. Calls must not overlap. */
export class Pictures {
  readonly #source: SourcePictures;
  #stages:
    | {
        edit: ResolvedEdit;
        part: string | undefined;
        renderer: PictureRenderer;
        output: ReturnType<typeof blankPicture>;
      }
    | undefined;
  /** The size of the preview that was returned last. */
  #returned: string | undefined;

  constructor(
    private readonly footage: Footage,
    signal: AbortSignal,
  ) {
    this.#source = new SourcePictures(footage, signal);
  }

  /** Another picture has been shown since the last of these, so the next is returned even if it is the same. */
  forgetLast(): void {
    this.#returned = undefined;
  }

  /** Undefined if it is the same as the last. With `part` it is that part of the source, with no crop or zoom. */
  async previewAt(
    edit: ResolvedEdit,
    frame: number,
    box: Size,
    part?: Rect,
  ): Promise<Omit<Preview, 'serial'> | undefined> {
    const { facts, times } = this.footage;
    if (!facts.picture) return undefined;
    // The middle of a frame is safe from rounding.
    const source = times.frameAt(timeOfFrame(facts, frame + 0.5));
    const [size, returned] = [fitWithin(part ?? edit.crop, box), this.#returned];
    this.#returned = undefined;
    const update = await this.#source.at(source);
    const partName = part && formatRect(part);
    if (this.#stages?.edit !== edit || this.#stages.part !== partName) {
      const shown = part ? { ...edit, crop: part, zooms: [] } : edit;
      const output = blankPicture(shown.crop);
      const renderer = new PictureRenderer(shown, times, output);
      this.#stages = { edit, part: partName, output, renderer };
    }
    const changed = this.#stages.renderer.draw(
      update,
      source,
      outputMsOf(edit.segments, timeOfFrame(facts, frame)),
    );
    this.#returned = formatSize(size);
    if (changed.length === 0 && returned === this.#returned) return undefined;
    const pixels = new Int32Array(size.width * size.height);
    drawThumbnail(this.#stages.output, size, pixels);
    return { ...size, pixels };
  }
}
