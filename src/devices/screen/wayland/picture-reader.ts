import { clip, enclose, type Point, type Rect } from '../../../screen-data/geometry.js';
import type { CursorShape } from '../../../screen-data/pixels.js';
import type { DesktopFrame } from '../frame-patches.js';
import {
  copyUpright,
  isTransform,
  pointToUpright,
  uprightShape,
  uprightSize,
  type Transform,
} from '../transform.js';
import { sameLayout, type Layout, type SharedPicture } from './shared-picture.js';

/** Unread changes are merged into one rectangle beyond this count. */
const MAX_CHANGES = 64;

const transformOf = ({ transform = 0 }: Layout): Transform => (isTransform(transform) ? transform : 0);

export const uprightBounds = (layout: Layout): Rect => ({
  x: 0,
  y: 0,
  ...uprightSize(layout, transformOf(layout)),
});

/**
 * One thread's upright copy of the shared picture. Masks are painted into it, so it has to be a copy: the stream
 * thread would paint over them.
 */
export class PictureReader {
  frame: DesktopFrame = { rect: { x: 0, y: 0, width: 0, height: 0 }, bytes: Buffer.alloc(0) };
  readonly pointer: { position: Point | undefined; shape?: CursorShape } = { position: undefined };
  hasDamage = false;
  #layout: Layout = { width: 0, height: 0, transform: undefined };
  #words = new Uint32Array(0);
  #changes: Rect[] = [];
  #seen = { version: 0, changeCount: 0, shapeCount: 0 };
  #takenVersion = 0;

  constructor(private readonly shared: SharedPicture) {}

  /** That of the copy. */
  get layout(): Layout {
    return this.#layout;
  }

  /** It differs after each change to the copy's pixels. */
  get changeCount(): number {
    return this.#seen.changeCount;
  }

  /** Whether the picture or the pointer has changed since `takeChanges`. */
  get isPending(): boolean {
    return this.shared.version !== this.#takenVersion;
  }

  takeChanges(): Rect[] {
    this.update();
    this.#takenVersion = this.#seen.version;
    return this.#changes.splice(0);
  }

  /** With `isWhole` all of it is copied again, as after a mask that is no longer wanted. */
  update(isWhole = false): void {
    const { shared } = this;
    if (shared.version === this.#seen.version && !isWhole) return;
    shared.locked(() => {
      const { layout, version, changeCount, shapeCount } = shared;
      this.#copy(layout, isWhole);
      this.#seen = { version, changeCount, shapeCount };
    });
  }

  #copy(layout: Layout, isWhole: boolean): void {
    const { shared, pointer } = this;
    const { width, height } = layout;
    const transform = transformOf(layout);
    const isNewLayout = !sameLayout(layout, this.#layout);
    if (isNewLayout) this.#fit(layout);
    const changes = isNewLayout || isWhole ? undefined : shared.changesSince(this.#seen.changeCount);
    const from = { width, height, transform, bytes: shared.bytes, stride: 4 * width };
    const to = { words: this.#words, width: this.frame.rect.width };
    for (const rect of withoutRepeats(changes, { x: 0, y: 0, width, height }))
      this.#changes.push(copyUpright(from, rect, to));
    if (this.#changes.length > MAX_CHANGES) this.#changes = [this.#changes.reduce(enclose)];
    const { position, shapeCount } = shared;
    pointer.position = position && pointToUpright(position, layout, transform);
    if (shapeCount > 0 && (isNewLayout || shapeCount !== this.#seen.shapeCount))
      pointer.shape = uprightShape(shared.shape, transform);
    this.hasDamage = shared.hasDamage;
  }

  #fit(layout: Layout): void {
    // What a shrunken window leaves behind turns black.
    if (this.#words.length > 0) this.#changes.push(this.frame.rect);
    this.#layout = layout;
    this.#words = new Uint32Array(layout.width * layout.height);
    this.frame = { rect: uprightBounds(layout), bytes: Buffer.from(this.#words.buffer) };
  }
}

const areaOf = ({ width, height }: Rect): number => width * height;

/** Several frames often change the same place, which is then copied once. Unknown changes are `whole`. */
function withoutRepeats(changes: Rect[] | undefined, whole: Rect): Rect[] {
  if (!changes) return [whole];
  if (changes.length === 0) return changes;
  const box = changes.reduce(enclose);
  const isCheaper = areaOf(box) <= changes.reduce((sum, rect) => sum + areaOf(rect), 0);
  // A change from before a resize and back may lie outside the picture.
  return clip(isCheaper ? [box] : changes, [whole]);
}
