import { clip, formatSize, moveBy, without, type Rect } from '../../../../screen-data/geometry.js';
import type { XConnection } from '../connection.js';
import { DamageTracker } from '../damage.js';
import type { Redirection } from '../extensions.js';
import type { Drawable } from '../image-reader.js';
import { formatOfDepth } from '../pixel-format.js';
import { Region } from '../region.js';
import { eventType } from '../wire.js';
import { blank, planRepaint } from './repaint.js';
import { ancestryOf, EVENTS, selectEvents, withBorder, type XWindow } from './tree.js';

const FREE_PIXMAP = 54;
const COMPOSITE_REDIRECT_WINDOW = 1;
const COMPOSITE_UNREDIRECT_WINDOW = 3;
const COMPOSITE_NAME_WINDOW_PIXMAP = 6;
/** The server goes on showing the window by itself, so this works with or without a compositor. */
const AUTOMATIC = 0;
const SHAPE_SELECT_INPUT = 6;
const MAP_NOTIFY = 19;
const REPARENT_NOTIFY = 21;
const CONFIGURE_NOTIFY = 22;

/**
 * A window that draws into a pixmap of its own, whatever covers it.
 *
 * The server makes a new pixmap each time the window is mapped or resized, and fills it with what the screen showed
 * there, which may be another program. So a pixel counts as the window's only if the screen is known to have shown this
 * program there, or once it has been blanked and then painted. Damage alone proves nothing: it is only the box around
 * what was drawn, and a scroll moves pixels that were never painted.
 */
export class RedirectedWindow {
  readonly damage: DamageTracker;
  /** The window and its ancestors. */
  ancestry: number[] = [];
  /** What no other window hid before the redirection. Under a compositor, or another recorder, that is all of it. */
  readonly shownAtStart: Rect[];
  #pixmap: number | undefined;
  #isPixmapStale = true;
  /** These three are in the window's coordinates. */
  #shape: Rect[] = [];
  #unpainted: Rect[] = [];
  /** The part of `#unpainted` that is not yet blanked. */
  #foreign: Rect[] = [];

  constructor(
    private readonly x: XConnection,
    private readonly extensions: Redirection,
    public window: XWindow,
  ) {
    const { composite, shape } = extensions;
    this.#watchAncestors();
    this.damage = new DamageTracker(x, extensions, window.id);
    // The first damage that the server reports is the window's visible region.
    this.shownAtStart = this.takeDamage();
    if (shape) x.send({ opcode: shape.opcode, detail: SHAPE_SELECT_INPUT, body: [window.id, 1] });
    x.send({ opcode: composite.opcode, detail: COMPOSITE_REDIRECT_WINDOW, body: [window.id, AUTOMATIC] });
  }

  get drawable(): Drawable {
    const format = formatOfDepth(this.x.screen, this.window.depth);
    return { id: this.#pixmap ?? 0, origin: withBorder(this.window), format };
  }

  /** The server has replaced the pixmap since the last `update`. */
  get isPixmapStale(): boolean {
    return this.#isPixmapStale;
  }

  /** The parts of the desktop for which the pixmap holds the window's own pixels. */
  get painted(): Rect[] {
    return this.#toDesktop(without(this.#shape, this.#unpainted));
  }

  get unpainted(): Rect[] {
    return this.#toDesktop(this.#unpainted);
  }

  /** Takes the events that tell of a change to any window. */
  handle(event: Buffer): void {
    const [type, id] = [eventType(event), event.readUInt32LE(8)];
    if (!this.ancestry.includes(id)) return;
    if (type === REPARENT_NOTIFY) this.#watchAncestors();
    const { rect, borderWidth } = this.window;
    const isResize =
      type === CONFIGURE_NOTIFY &&
      id === this.window.id &&
      [rect.width, rect.height, borderWidth].some((each, i) => event.readUInt16LE(20 + 2 * i) !== each);
    this.#isPixmapStale ||= isResize || type === MAP_NOTIFY;
  }

  /**
   * Takes the window's new place. `ownScreen` tells where the screen showed this program when a new pixmap was made.
   * With `isBlended`, others may have shown through it, as a compositor allows. That part waits for a repaint too,
   * but is not blanked, since every menu would flash.
   */
  update(window: XWindow, ownScreen: () => readonly Rect[], isBlended = false): void {
    const { x, extensions } = this;
    const inside = { ...window.rect, x: 0, y: 0 };
    const shape = clip(Region.shapeOf(x, extensions.fixes, window.id), [inside]);
    const isNew =
      this.#isPixmapStale || formatSize(withBorder(window)) !== formatSize(withBorder(this.window));
    if (isNew) this.#namePixmap();
    this.window = window;
    const own = isNew ? this.#fromDesktop(ownScreen()) : undefined;
    this.#unpainted =
      isNew && isBlended ? shape : without(shape, own ?? without(this.#shape, this.#unpainted));
    this.#foreign = without(shape, own ?? without(this.#shape, this.#foreign));
    this.#shape = shape;
  }

  /** The damage since the last call, on the desktop. */
  takeDamage(): Rect[] {
    return this.#toDesktop(this.damage.take());
  }

  markPainted(rects: readonly Rect[]): void {
    if (this.#unpainted.length === 0) return;
    this.#unpainted = without(this.#unpainted, without(this.#fromDesktop(rects), this.#foreign));
  }

  /** Asks the program to paint what it has not yet painted within `area`. Returns the damage that it had to take. */
  requestRepaint(area: Rect): Rect[] {
    const { requests, borders } = planRepaint(this.x, this.window, clip(this.unpainted, [area]));
    const foreign = without(clip(this.#toDesktop(this.#foreign), [area]), borders);
    this.#foreign = without(this.#foreign, this.#fromDesktop([area]));
    this.markPainted(borders);
    if (foreign.length > 0) blank(this.x, this.drawable, foreign);
    // Blanking is damage too, and must not count as painted.
    const damage = foreign.length > 0 ? this.takeDamage() : [];
    for (const request of requests) this.x.send(request);
    return damage;
  }

  close(): void {
    const { opcode } = this.extensions.composite;
    this.damage.close();
    this.#freePixmap();
    this.x.send({ opcode, detail: COMPOSITE_UNREDIRECT_WINDOW, body: [this.window.id, AUTOMATIC] });
  }

  #watchAncestors(): void {
    this.ancestry = ancestryOf(this.x, this.window.id);
    for (const id of this.ancestry) selectEvents(this.x, id, EVENTS.structure | EVENTS.property);
  }

  #namePixmap(): void {
    const { opcode } = this.extensions.composite;
    const pixmap = this.x.newId();
    this.x.sendChecked({ opcode, detail: COMPOSITE_NAME_WINDOW_PIXMAP, body: [this.window.id, pixmap] });
    this.#freePixmap();
    this.#pixmap = pixmap;
    this.#isPixmapStale = false;
  }

  #freePixmap(): void {
    if (this.#pixmap !== undefined) this.x.send({ opcode: FREE_PIXMAP, body: [this.#pixmap] });
  }

  #toDesktop(rects: readonly Rect[]): Rect[] {
    return rects.map((rect) => moveBy(rect, this.window.rect.x, this.window.rect.y));
  }

  #fromDesktop(rects: readonly Rect[]): Rect[] {
    return rects.map((rect) => moveBy(rect, -this.window.rect.x, -this.window.rect.y));
  }
}
