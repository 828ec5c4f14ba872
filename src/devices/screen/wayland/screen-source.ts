import { KrutError } from '../../../messages/errors.js';
import type { Rect } from '../../../screen-data/geometry.js';
import type { Patch } from '../../../screen-data/pixels.js';
import { clearWakeFd, closeWakeFd, waitReadable } from '../../system/native/libc.js';
import { patchesOf } from '../frame-patches.js';
import type { ChangeWatch, Desktop, ScreenSource } from '../screen.js';
import { PictureReader } from './picture-reader.js';
import { SharedPicture, type Layout, type PictureMemory } from './shared-picture.js';

export const SHARE_ENDED = 'The desktop ended the screen sharing';
const MASKS_MOVED = 'What is shared changed its size or rotation and the masks no longer fit';

/** What a thread needs to read the share. It can be used only once. */
export interface ShareHandle {
  memory: PictureMemory;
  /** An eventfd that the stream thread signals after each change. The source closes it. */
  changeFd: number;
  kind: 'monitor' | 'window';
  hasPointer: boolean;
  /** The layout in which the masks were placed, if there are any. */
  maskedLayout: Layout | undefined;
}

export const desktopOfShare = (kind: ShareHandle['kind'], bounds: Rect): Desktop => ({
  bounds,
  monitors: [{ name: `shared ${kind}`, primary: true, ...bounds }],
});

/** A monitor or window that the desktop shares. To the pipeline it is a desktop of that size. */
export class WaylandScreen implements ScreenSource {
  /** The stream thread checks the compositor's damage. */
  readonly reportsAllChanges = true;
  readonly #shared: SharedPicture;
  readonly #picture: PictureReader;
  #reportedBounds: Rect;

  readonly changeWatch: ChangeWatch = {
    isPending: () => this.#picture.isPending || this.#shared.isEnded,
    wait: (timeoutMs, wakeFd) => {
      // It is also signalled for changes that were taken without a wait.
      clearWakeFd(this.handle.changeFd);
      if (!this.changeWatch.isPending()) waitReadable(this.handle.changeFd, timeoutMs, wakeFd);
    },
  };

  constructor(private readonly handle: ShareHandle) {
    this.#shared = new SharedPicture(handle.memory);
    this.#picture = new PictureReader(this.#shared, handle.maskedLayout);
    this.#picture.update();
    this.#reportedBounds = this.#picture.frame.rect;
    if (!this.#picture.isFrozen) return;
    this.close();
    throw new KrutError(`${MASKS_MOVED}. Check them, and try again.`);
  }

  get method(): string {
    const { hasPointer, kind } = this.handle;
    return `Wayland (a shared ${kind}, ${this.#picture.hasDamage ? '' : 'no '}damage, ${hasPointer ? '' : 'no '}pointer data)`;
  }

  get pointer(): PictureReader['pointer'] | undefined {
    return this.handle.hasPointer ? this.#picture.pointer : undefined;
  }

  get lost(): string | undefined {
    if (this.#picture.isFrozen) return MASKS_MOVED;
    return this.#shared.isEnded ? SHARE_ENDED : undefined;
  }

  desktop(): Desktop {
    return desktopOfShare(this.handle.kind, this.#picture.frame.rect);
  }

  takeLayoutChange(): boolean {
    return this.#reportedBounds !== (this.#reportedBounds = this.#picture.frame.rect);
  }

  takeChanges(): Rect[] {
    return this.#picture.takeChanges();
  }

  grab(rects: readonly Rect[]): Patch[] {
    this.#picture.update();
    return patchesOf([this.#picture.frame], rects);
  }

  close(): void {
    closeWakeFd(this.handle.changeFd);
  }
}
