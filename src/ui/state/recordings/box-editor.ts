import { parseValue } from '../../../config/settings.js';
import { rectangle } from '../../../config/values.js';
import { usageError } from '../../../messages/errors.js';
import type { Preview } from '../../../pipeline/shared/state/preview.js';
import type { Player } from '../../../pipeline/tools/recordings/player.js';
import {
  clamp,
  enclose,
  formatRect,
  formatSize,
  intersect,
  keepInside,
  moveBy,
  sameRect,
  type Point,
  type Rect,
  type Size,
} from '../../../screen-data/geometry.js';
import { withBox } from '../../draw/box.js';
import type { MouseInput } from '../../terminal/mouse.js';
import { TextEntry } from '../text-entry.js';

export type BoxKey = 'crop' | 'mask' | 'redact' | 'zoom';

/** The shares of the picture's width and height with which a box starts. */
const START_SHARES: Record<BoxKey, [number, number]> = {
  crop: [0.8, 0.8],
  mask: [0.25, 0.1],
  redact: [0.25, 0.04],
  zoom: [0.5, 0.5],
};
/** Presses of an arrow that cross what is shown. */
const STEPS = 64;
const MIN_PART_WIDTH = 64;
const MIN_SIDE = 2;

/** A box being drawn on a frame, in the source's pixels. The frame can be magnified, as a terminal's cells are coarse. */
export class BoxEditor {
  box: Rect;
  magnification = 1;
  readonly #whole: Rect;
  /** The part of the frame that is shown. */
  #part: Rect;
  /** The cells that it takes on the screen. */
  #cells: Size | undefined;
  /** The source's pixels under the cell at which a drag began. */
  #anchor: Rect | undefined;
  #drawn: { key: string; picture: Preview } | undefined;

  constructor(
    readonly key: BoxKey,
    { width, height }: Size,
    start: Rect | undefined,
    private readonly player: Player,
    private readonly onAccept: (box: Rect) => void,
  ) {
    this.#part = this.#whole = { x: 0, y: 0, width, height };
    const [across, down] = START_SHARES[key];
    const size = { width: Math.ceil(across * width), height: Math.ceil(down * height) };
    this.box = start ?? { x: (width - size.width) >> 1, y: (height - size.height) >> 1, ...size };
    player.showPart(this.#part);
  }

  move(dx: number, dy: number): void {
    this.box = keepInside(moveBy(this.box, dx * this.#step, dy * this.#step), this.#whole);
    this.#bringIntoView(this.box);
  }

  /** By its right and bottom edges. */
  resize(dx: number, dy: number): void {
    const { x, y } = this.box;
    const width = clamp(this.box.width + dx * this.#step, MIN_SIDE, this.#whole.width - x);
    const height = clamp(this.box.height + dy * this.#step, MIN_SIDE, this.#whole.height - y);
    this.box = { x, y, width, height };
    this.#bringIntoView({ x: x + width, y: y + height });
  }

  /** Around the middle of the box, or so that `point` keeps its place. */
  magnify(direction: 1 | -1, point?: Point): void {
    const magnification = this.magnification * 2 ** direction;
    const width = Math.round(this.#whole.width / magnification);
    const height = Math.max(1, Math.round(this.#whole.height / magnification));
    if (magnification < 1 || (direction > 0 && width < MIN_PART_WIDTH)) return;
    const [{ box }, part] = [this, this.#part];
    const x = point ? point.x - ((point.x - part.x) * width) / part.width : box.x + (box.width - width) / 2;
    const y = point
      ? point.y - ((point.y - part.y) * height) / part.height
      : box.y + (box.height - height) / 2;
    this.magnification = magnification;
    this.#showPart({ x: Math.round(x), y: Math.round(y), width, height });
    // The keys would otherwise move a box that cannot be seen.
    if (!intersect(box, this.#part)) this.box = intersect(keepInside(box, this.#part), this.#part)!;
  }

  /** A drag covers every cell that it spans. The wheel magnifies. */
  onMouse(input: MouseInput): void {
    const under = this.#under(input);
    if (!under) return;
    if (input.action === 'wheel') return this.magnify(input.wheel < 0 ? 1 : -1, under);
    if (input.action === 'press') this.#anchor = under;
    if (this.#anchor) this.box = enclose(this.#anchor, under);
  }

  askForNumbers(): TextEntry {
    return new TextEntry(this.key, formatRect(this.box), 'WIDTHxHEIGHT+X+Y', (text) => {
      const { x, y, width, height } = parseValue(rectangle, text, 'The box');
      const box = { x, y, width, height };
      if (!sameRect(intersect(box, this.#whole) ?? this.#whole, box))
        throw usageError(`The box must lie inside the picture, which is ${formatSize(this.#whole)}.`);
      this.box = box;
      this.#bringIntoView(box);
    });
  }

  /** The frame with the box on it. `cell` is the size of a cell in its pixels. */
  picture(pixels: Size, cell: Size): Preview | undefined {
    const frame = this.player.picture(pixels);
    if (!frame) return undefined;
    this.#cells = { width: frame.width / cell.width, height: frame.height / cell.height };
    const key = JSON.stringify([frame.serial, this.box, this.#part]);
    // Its serials count down, so that they never equal one of the player's.
    const serial = (this.#drawn?.picture.serial ?? 0) - 1;
    if (key !== this.#drawn?.key)
      this.#drawn = { key, picture: { ...withBox(frame, this.#part, this.box), serial } };
    return this.#drawn.picture;
  }

  accept(): void {
    this.onAccept(this.box);
    this.close();
  }

  close(): void {
    this.player.cue(this.player.frame);
  }

  get #step(): number {
    return Math.ceil(this.#part.width / STEPS);
  }

  /** The source's pixels under a cell, or under the nearest cell of the picture. */
  #under({ x, y, width, height }: MouseInput): Rect | undefined {
    const [cells, part] = [this.#cells, this.#part];
    if (!cells) return undefined;
    const along = (cell: number, room: number, used: number, start: number, length: number) => {
      const own = clamp(cell - ((room - Math.ceil(used)) >> 1), 0, Math.ceil(used) - 1);
      const first = Math.min(length - 1, Math.floor((own * length) / used));
      return [start + first, Math.min(length, Math.ceil(((own + 1) * length) / used)) - first] as const;
    };
    const across = along(x, width, cells.width, part.x, part.width);
    const down = along(y, height, cells.height, part.y, part.height);
    return { x: across[0], y: down[0], width: across[1], height: down[1] };
  }

  /** With some room around it. */
  #bringIntoView({ x, y }: Point): void {
    const part = this.#part;
    const along = (start: number, length: number, at: number): number =>
      clamp(start, at - length + (length >> 3), at - (length >> 3));
    this.#showPart({ ...part, x: along(part.x, part.width, x), y: along(part.y, part.height, y) });
  }

  #showPart(wanted: Rect): void {
    const part = keepInside(wanted, this.#whole);
    if (!sameRect(part, this.#part)) this.player.showPart((this.#part = part));
  }
}
