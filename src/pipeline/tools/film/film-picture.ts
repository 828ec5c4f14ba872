/* Draws a film's frames: the page, its clicks and the caption. */
import { shapeText } from '../../../devices/system/native/pango.js';
import { loadSharp } from '../../../formats/codecs/load-sharp.js';
import { blankPicture, wordsOf, type Picture } from '../../../formats/codecs/picture.js';
import type { Point, Rect, Size } from '../../../screen-data/geometry.js';
import type { TextOutline } from '../../../screen-data/key-press.js';
import type { Click } from '../../../screen-data/pixels.js';
import { takeChanges } from '../../edit/source-pictures.js';
import { copyRect } from '../../picture/copy-rect.js';
import { layOutCaption } from '../../picture/overlays/caption-layout.js';
import { drawCaption } from '../../picture/overlays/caption-picture.js';
import { ClickMarks } from '../../picture/overlays/clicks.js';
import { SpriteLayer } from '../../picture/sprite-layer.js';
import { placeSprite, type Sprite } from '../../picture/sprite.js';
import { CaptionFont } from '../../picture/text/font.js';
import { TextPainter } from '../../picture/text/text-painter.js';
import type { Frame } from './page-choice.js';

/** Around a page that is smaller than the film. */
const SURROUND = 0x30_32_38;
const MAX_CAPTION_CHARACTERS = 90;
const ORIGIN = { x: 0, y: 0 };

/** Without the system's fonts, only the scripts of our own font are drawn. */
function shapeIfPossible(text: string): TextOutline | undefined {
  try {
    return shapeText(text);
  } catch {
    return undefined;
  }
}

export class FilmPicture {
  /** The page as it is shown, and the next one, to compare them. */
  readonly #page: Picture;
  readonly #next: Picture;
  readonly #sprites: SpriteLayer;
  #marks = new ClickMarks();
  readonly #font = new CaptionFont(shapeIfPossible);
  #frame: Frame | undefined;
  /** Where the page lies in the film. */
  #place: Rect = { ...ORIGIN, width: 0, height: 0 };
  #caption: { text: string | undefined; sprites: Sprite[] } = { text: undefined, sprites: [] };

  constructor(private readonly output: Picture) {
    [this.#page, this.#next] = [blankPicture(output), blankPicture(output)];
    this.#sprites = new SpriteLayer(output);
  }

  /** `clicks` are those since the last call, in the page's units. Returns where the output changed. */
  async draw(
    frame: Frame,
    clicks: readonly Click[],
    caption: string | undefined,
    nowMs: number,
  ): Promise<Rect[]> {
    if (frame.page !== this.#frame?.page) this.#marks = new ClickMarks();
    const changed = frame === this.#frame ? [] : await this.#show(frame);
    this.#sprites.erase(changed);
    for (const rect of changed) copyRect(this.#page, rect, this.output, rect);
    if (caption !== this.#caption.text) this.#caption = { text: caption, sprites: this.#captionOf(caption) };
    const placed = clicks.map((click) => ({ ...click, ...this.#pointOf(click, frame) }));
    const marks = this.#marks
      .shapesAt(nowMs, placed)
      .map(({ shape, point }) => placeSprite(shape, point, ORIGIN, false));
    return [...changed, ...this.#sprites.draw([...marks, ...this.#caption.sprites]).rects];
  }

  #pointOf({ x, y }: Point, { viewport }: Frame): Point {
    const scale = this.#place.width / viewport.width;
    return { x: Math.round(this.#place.x + x * scale), y: Math.round(this.#place.y + y * scale) };
  }

  async #show(frame: Frame): Promise<Rect[]> {
    const { width, height } = this.output;
    const { data, info } = await loadSharp()(frame.bytes)
      .resize({ width, height, fit: 'inside', withoutEnlargement: true })
      .removeAlpha()
      .raw()
      .toBuffer({ resolveWithObject: true });
    const size: Size = { width: info.width, height: info.height };
    const place = { x: (width - size.width) >> 1, y: (height - size.height) >> 1, ...size };
    const words = wordsOf(this.#next).fill(SURROUND);
    for (let y = 0, from = 0; y < size.height; y++)
      for (let to = (place.y + y) * width + place.x, end = to + size.width; to < end; to++, from += 3)
        words[to] = (data[from]! << 16) | (data[from + 1]! << 8) | data[from + 2]!;
    [this.#frame, this.#place] = [frame, place];
    return takeChanges(this.#next, this.#page);
  }

  #captionOf(text = ''): Sprite[] {
    const characters = [...text];
    const label =
      characters.length > MAX_CAPTION_CHARACTERS
        ? `${characters.slice(0, MAX_CAPTION_CHARACTERS).join('')}...`
        : text;
    const layout =
      label && layOutCaption([{ label, kind: 'shortcut', count: 1 }], this.output, undefined, this.#font);
    if (!layout) return [];
    return [
      { x: layout.x, y: layout.y, ...drawCaption(layout, new TextPainter(layout.emPixels, this.#font)) },
    ];
  }
}
