import { KrutError } from '../../../messages/errors.js';
import { intersect, subtract, type Rect, type Size } from '../../../screen-data/geometry.js';
import { blacken, type Patch } from '../../../screen-data/pixels.js';
import { waitReadable } from '../../system/native/libc.js';
import { blackPatches } from '../frame-patches.js';
import type { ChangeWatch, Desktop, ScreenSource, WindowPlace } from '../screen.js';
import type { XConnection } from './connection.js';
import { DamageTracker } from './damage.js';
import { openDamage, openFixes } from './extensions.js';
import { ImageReader } from './image-reader.js';
import { inputTimer } from './input-time.js';
import { LayoutReader } from './layout.js';
import { X11Marker } from './marker.js';
import { PlaceWatcher } from './terminal/place-watcher.js';

/** Each failed GetImage means that the screen shrank again since its size was read. */
const MAX_ATTEMPTS = 5;

/** The desktop as it shows. */
export class X11Screen implements ScreenSource {
  readonly method: string;
  readonly marker: X11Marker;
  readonly changeWatch: ChangeWatch | undefined;
  readonly msSinceInput: () => number;
  readonly #x: XConnection;
  readonly #layout: LayoutReader;
  readonly #damage: DamageTracker | undefined;
  readonly #images: ImageReader;
  #places: PlaceWatcher | undefined;
  #desktop: Desktop;
  #hasNewLayout = false;

  constructor(x: XConnection, area: Size) {
    this.#x = x;
    this.msSinceInput = inputTimer(x);
    this.marker = new X11Marker(x);
    this.#layout = new LayoutReader(x);
    this.#layout.watch();
    this.#desktop = this.#layout.read();
    const [fixes, damage] = [openFixes(x), openDamage(x)];
    this.#damage = fixes && damage && new DamageTracker(x, { fixes, damage }, x.screen.root);
    this.changeWatch = this.#damage && {
      isPending: () => this.#readEvents(),
      wait: (timeoutMs, wakeFd) => void waitReadable(x.fd, timeoutMs, wakeFd),
    };
    this.#images = new ImageReader(x, area);
    this.method = `X11 (${this.#images.usesSharedMemory ? '' : 'no '}MIT-SHM, ${this.#damage ? '' : 'no '}DAMAGE)`;
  }

  desktop(): Desktop {
    return (this.#desktop = this.#layout.read());
  }

  takeLayoutChange(): boolean {
    const hasNewLayout = this.#hasNewLayout;
    this.#hasNewLayout = false;
    return hasNewLayout;
  }

  /** A still screen costs no request. */
  takeChanges(): Rect[] | undefined {
    this.#readEvents();
    return this.#damage && (this.#damage.isPending ? this.#damage.take() : []);
  }

  attachPicture(pixels: Uint8Array): boolean {
    return this.#images.attachPicture(pixels);
  }

  grab(rects: readonly Rect[], directArea?: Rect): Patch[] {
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++, this.desktop()) {
      const { bounds, monitors } = this.#desktop;
      const patches = this.#images.read(
        rects.flatMap((rect) => intersect(rect, bounds) ?? []),
        directArea,
      );
      if (!patches) continue;
      // Between monitors the server keeps stale pixels, or windows that nobody can see.
      for (const patch of patches) for (const gap of subtract(patch, monitors)) blacken(patch, gap);
      return [...patches, ...rects.flatMap((rect) => blackPatches(rect, [bounds]))];
    }
    throw new KrutError(
      'The X server refuses to hand over the screen. Run this on the desktop itself, as its user.',
    );
  }

  placeOf(windowId: number): WindowPlace | undefined {
    return (this.#places ??= new PlaceWatcher(this.#x.another())).placeOf(windowId);
  }

  close(): void {
    this.#places?.close();
    this.#x.close();
    this.#images.close();
  }

  /** Returns whether there is a change to take. */
  #readEvents(): boolean {
    if (this.#damage?.isPending) return true;
    for (const event of this.#x.events()) {
      this.#damage?.handle(event);
      this.#hasNewLayout ||= this.#layout.isChange(event);
    }
    return this.#hasNewLayout || this.#damage?.isPending === true;
  }
}
