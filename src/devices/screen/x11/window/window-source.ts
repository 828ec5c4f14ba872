import { clip, intersect, without, type Point, type Rect } from '../../../../screen-data/geometry.js';
import { blacken, drawOver, type Patch } from '../../../../screen-data/pixels.js';
import { waitReadable } from '../../../system/native/libc.js';
import type { ChangeWatch, Desktop, ScreenSource, WindowTracker, WindowView } from '../../screen.js';
import type { XConnection } from '../connection.js';
import type { Redirection } from '../extensions.js';
import { ImageReader } from '../image-reader.js';
import { inputTimer } from '../input-time.js';
import { LayoutReader } from '../layout.js';
import { X11Marker } from '../marker.js';
import type { XWindow } from './tree.js';
import { WindowGroup } from './window-group.js';

/**
 * How long the last picture is kept while a window repaints, or before it counts as hidden. Shorter shows black where a
 * slow program has yet to paint, and calls a closing window hidden. Longer freezes the picture during a resize.
 */
const HOLD_MS = 300;
/** At the start there is no last picture to keep, so the wait for a covered window to repaint is longer. */
const FIRST_PAINT_MS = 1500;
/** The server paints a window's background at once. Its program gets this long to draw on that. */
const REDRAW_MS = 150;
const ARGB_DEPTH = 32;

/** One window's own pixels, with its popups on top, through the Composite extension. */
export class X11Window implements ScreenSource, WindowTracker, ChangeWatch {
  readonly method: string;
  readonly marker: X11Marker;
  /** The server itself depends on this damage to show the window. */
  readonly reportsAllChanges = true;
  readonly window: WindowTracker = this;
  readonly changeWatch: ChangeWatch = this;
  readonly msSinceInput: () => number;
  readonly #group: WindowGroup;
  readonly #layout: LayoutReader;
  readonly #images: ImageReader;
  #popupImages: ImageReader | undefined;
  /** When the window last stopped being whole. */
  #holdingSinceMs: number | undefined;
  #isHolding = false;

  constructor(
    private readonly x: XConnection,
    extensions: Redirection,
    window: XWindow,
  ) {
    this.msSinceInput = inputTimer(x);
    this.marker = new X11Marker(x);
    this.#layout = new LayoutReader(x);
    this.#images = new ImageReader(x, window.rect);
    this.method = `X11 window (Composite, ${this.#images.usesSharedMemory ? '' : 'no '}MIT-SHM)`;
    this.#group = new WindowGroup(x, extensions, window);
    this.#awaitFirstPaint();
  }

  desktop(): Desktop {
    return this.#layout.read();
  }

  isPending(): boolean {
    return (
      this.#isHolding || this.#group.isPending || (this.#group.state === 'showing' && this.#group.hasChanges)
    );
  }

  wait(timeoutMs: number, wakeFd?: number): void {
    waitReadable(this.x.fd, timeoutMs, wakeFd);
  }

  locate(): WindowView {
    const group = this.#group;
    const [before, pixmap] = [group.state, group.main.drawable.id];
    group.update();
    const { state, main } = group;
    const now = performance.now();
    // Each step of a drag may leave nothing of the window to show.
    const isAllNew = main.drawable.id !== pixmap && main.painted.length === 0;
    if (state !== before || isAllNew) this.#holdingSinceMs = now;
    const isWhole = state === 'showing' && main.unpainted.length === 0;
    this.#holdingSinceMs = isWhole ? undefined : (this.#holdingSinceMs ?? now);
    this.#isHolding = state !== 'closed' && now - (this.#holdingSinceMs ?? -Infinity) < HOLD_MS;
    if (this.#isHolding || group.isStale) return 'changing';
    return state === 'showing' ? main.window.rect : state;
  }

  isOnTopAt(point: Point): boolean {
    return this.#group.isOnTopAt(point);
  }

  takeChanges(): Rect[] {
    return this.#group.takeChanges();
  }

  attachPicture(pixels: Uint8Array): boolean {
    return this.#images.attachPicture(pixels);
  }

  grab(rects: readonly Rect[], directArea?: Rect): Patch[] {
    const { main, popups } = this.#group;
    const patches = this.#images.read(clip(rects, [main.window.rect]), directArea, main.drawable) ?? [];
    const { painted } = main;
    for (const patch of patches) for (const gap of without([patch], painted)) blacken(patch, gap);
    for (const popup of popups) {
      const { painted, drawable, window } = popup;
      this.#popupImages ??= new ImageReader(this.x, window.rect);
      for (const patch of patches) {
        const part = intersect(patch, window.rect);
        const [top] = (part && this.#popupImages.read([part], undefined, drawable)) ?? [];
        if (top)
          for (const rect of clip(painted, [top])) drawOver(patch, top, rect, window.depth === ARGB_DEPTH);
      }
    }
    return patches;
  }

  close(): void {
    this.x.close();
    this.#images.close();
    this.#popupImages?.close();
  }

  #awaitFirstPaint(): void {
    const group = this.#group;
    group.update();
    if (group.main.unpainted.length === 0) return;
    let deadlineMs = performance.now() + FIRST_PAINT_MS;
    for (let leftMs; group.state === 'showing' && (leftMs = deadlineMs - performance.now()) > 0;) {
      if (!group.isPending) this.wait(leftMs);
      group.update();
      if (group.main.unpainted.length === 0) deadlineMs = Math.min(deadlineMs, performance.now() + REDRAW_MS);
    }
    this.#holdingSinceMs = -Infinity;
  }
}
