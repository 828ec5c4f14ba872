import type { Picture } from '../../formats/codecs/picture.js';
import { intersect, sameRect, type Rect } from '../../screen-data/geometry.js';
import { drawSprite, eraseSprite, visiblePart, type Sprite } from './sprite.js';

interface Entry {
  sprite: Sprite;
  /** The part of it that is in the picture. */
  rect: Rect;
  /** The pixels under it. Undefined while it is not drawn. */
  covered?: Int32Array;
}

const sameSprite = (a: Sprite, b: Sprite): boolean => a.pixels === b.pixels && sameRect(a, b);

/** The sprites on a picture. Each is redrawn only if it changes, or something that it overlaps does. */
export class SpriteLayer {
  /** In the order of drawing. */
  #entries: Entry[] = [];
  /** Those of erased sprites, for the next `draw`. A camera would otherwise allocate one in every frame. */
  #spareBuffers: Int32Array[] = [];

  constructor(private readonly picture: Picture) {}

  get rects(): Rect[] {
    return this.#entries.map(({ rect }) => rect);
  }

  /** Takes the sprites off these rectangles until the next `draw`. It must come before anything is written there. */
  erase(rects: readonly Rect[] = this.rects): void {
    const cleared = [...rects];
    const erased: Entry[] = [];
    for (const entry of this.#entries) {
      if (!entry.covered || !cleared.some((rect) => intersect(rect, entry.rect))) continue;
      // The sprites above this one have saved some of its pixels, so they must go first.
      cleared.push(entry.rect);
      erased.unshift(entry);
    }
    for (const entry of erased) {
      eraseSprite(this.picture, entry.rect, entry.covered!);
      this.#spareBuffers.push(entry.covered!);
      entry.covered = undefined;
    }
  }

  /** Makes these the sprites of the picture. Returns where they differ from the last, and whether any but passive ones do. */
  draw(sprites: readonly Sprite[]): { rects: Rect[]; hasActivity: boolean } {
    const before = this.#entries;
    const after = this.#entriesFor(sprites);
    const changed = [
      ...before.filter((entry) => !after.includes(entry)),
      ...after.filter((entry) => !before.includes(entry)),
    ];
    const rects = changed
      .map(({ rect }) => rect)
      .filter((rect, i, all) => all.findIndex((other) => sameRect(rect, other)) === i);
    this.erase(rects);
    this.#entries = after;
    for (const entry of after) {
      if (entry.covered) continue;
      entry.covered = this.#bufferFor(entry.rect);
      drawSprite(this.picture, entry.sprite, entry.rect, entry.covered);
    }
    this.#spareBuffers = [];
    return { rects, hasActivity: changed.some(({ sprite }) => !sprite.isPassive) };
  }

  /** A sprite keeps its entry if it has not changed, and neither has its order among those that keep theirs. */
  #entriesFor(sprites: readonly Sprite[]): Entry[] {
    let lastKept = -1;
    return sprites.flatMap((sprite) => {
      const index = this.#entries.findIndex((entry, i) => i > lastKept && sameSprite(entry.sprite, sprite));
      if (index >= 0) return this.#entries[(lastKept = index)]!;
      const rect = visiblePart(sprite, this.picture);
      return rect ? { sprite, rect, covered: undefined } : [];
    });
  }

  #bufferFor({ width, height }: Rect): Int32Array {
    const index = this.#spareBuffers.findIndex(({ length }) => length === width * height);
    return index < 0 ? new Int32Array(width * height) : this.#spareBuffers.splice(index, 1)[0]!;
  }
}
