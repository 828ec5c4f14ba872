import { sameRect, type Rect } from '../../../screen-data/geometry.js';
import type { Patch } from '../../../screen-data/pixels.js';
import { clearWakeFd, closeWakeFd, waitReadable } from '../../system/native/libc.js';
import { monotonicMs } from '../../system/native/monotonic.js';
import { patchesOf } from '../frame-patches.js';
import type { ChangeWatch, Desktop, ScreenSource, WaitLimit, WindowTracker } from '../screen.js';
import { PictureReader } from './picture-reader.js';
import { ScaleWatch, type Scales } from './scale-watch.js';
import { sameLayout, SharedPicture, type Layout, type PictureMemory } from './shared-picture.js';

export const SHARE_ENDED = 'The desktop ended the screen sharing';
const FROZEN_AFTER_MS = 5000;
const FROZEN =
  'GNOME has sent no new picture for a while. Without XWayland that happens while a window fills the screen: leave full screen, or use --window.';

/** What a thread needs to read the share. It can be used only once. */
export interface ShareHandle {
  memory: PictureMemory;
  /** An eventfd that the stream thread signals after each change. The source closes it. */
  changeFd: number;
  kind: 'monitor' | 'window';
  hasPointer: boolean;
  /** A full-screen window may stop the stream, and that could not be prevented. */
  mayFreeze: boolean;
  /** How things were when the masks were placed, if there are any. */
  masked: { layout: Layout; scales: Scales } | undefined;
}

export const desktopOfShare = (kind: ShareHandle['kind'], bounds: Rect): Desktop => ({
  bounds,
  monitors: [{ name: `shared ${kind}`, primary: true, ...bounds }],
});

/** A monitor or window that the desktop shares. To the pipeline it is a desktop of that size. */
export class WaylandScreen implements ScreenSource {
  /** The stream thread checks the compositor's damage. */
  readonly reportsAllChanges = true;
  /** For a window that is recorded whole, so that it is fitted into the picture when its size changes. */
  readonly window: WindowTracker | undefined;
  readonly #shared: SharedPicture;
  readonly #picture: PictureReader;
  readonly #scales: ScaleWatch | undefined;
  #reportedBounds: Rect;
  #changedMs = monotonicMs();

  readonly changeWatch: ChangeWatch = {
    isPending: () => this.#picture.isPending || this.#shared.isEnded,
    wait: (timeoutMs, wakeFd) => {
      // It is also signalled for changes that were taken without a wait.
      clearWakeFd(this.handle.changeFd);
      if (!this.changeWatch.isPending()) waitReadable(this.handle.changeFd, timeoutMs, wakeFd);
    },
  };

  constructor(
    private readonly handle: ShareHandle,
    area: Rect,
    isWaitOver: WaitLimit,
  ) {
    this.#shared = new SharedPicture(handle.memory);
    this.#picture = new PictureReader(this.#shared);
    this.#picture.update();
    this.#reportedBounds = this.#picture.frame.rect;
    const locate = (): Rect => (this.#picture.update(), this.#picture.frame.rect);
    if (handle.kind === 'window' && sameRect(area, this.#reportedBounds))
      this.window = { locate, isOnTopAt: () => true };
    this.#scales = handle.masked && new ScaleWatch(isWaitOver);
  }

  get method(): string {
    const { hasPointer, kind } = this.handle;
    return `Wayland (a shared ${kind}, ${this.#picture.hasDamage ? '' : 'no '}damage, ${hasPointer ? '' : 'no '}pointer data)`;
  }

  get pointer(): PictureReader['pointer'] | undefined {
    return this.handle.hasPointer ? this.#picture.pointer : undefined;
  }

  get lost(): string | undefined {
    return this.#shared.isEnded ? SHARE_ENDED : undefined;
  }

  get warning(): string | undefined {
    return this.handle.mayFreeze && monotonicMs() - this.#changedMs > FROZEN_AFTER_MS ? FROZEN : undefined;
  }

  desktop(): Desktop {
    return desktopOfShare(this.handle.kind, this.#picture.frame.rect);
  }

  doMasksFit(): boolean {
    const { masked } = this.handle;
    if (!masked) return true;
    const { layout, changeCount } = this.#picture;
    return this.#scales!.holdsFor(masked.scales, changeCount) && sameLayout(layout, masked.layout);
  }

  takeLayoutChange(): boolean {
    return this.#reportedBounds !== (this.#reportedBounds = this.#picture.frame.rect);
  }

  refresh(): void {
    this.#picture.update(true);
  }

  takeChanges(): Rect[] {
    const changes = this.#picture.takeChanges();
    if (changes.length > 0) this.#changedMs = monotonicMs();
    return changes;
  }

  grab(rects: readonly Rect[]): Patch[] {
    this.#picture.update();
    return patchesOf([this.#picture.frame], rects);
  }

  close(): void {
    this.#scales?.close();
    closeWakeFd(this.handle.changeFd);
  }
}
