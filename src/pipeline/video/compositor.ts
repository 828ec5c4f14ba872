import type { Rect } from '../../config/geometry.js';
import { CURSOR_STYLES } from '../../config/options.js';
import type { Patch, ScreenSource } from '../../devices/screen.js';
import type { Picture } from '../../formats/codecs/picture.js';
import { PointerState } from '../cursor/cursor-records.js';
import { shapeFor } from '../cursor/cursor-styles.js';
import type { ThreadContext } from '../thread-context.js';
import { ChangeFinder } from './change-finder.js';
import { Mirror } from './mirror.js';
import { placeSprite, type Sprite } from './sprite.js';

/** What was seen at one instant, not yet applied to the picture. */
export interface Look {
  area: Rect;
  patches: Patch[];
  sprites: Sprite[];
}

/** Keeps the picture to be recorded: the capture area with the cursor on it. */
export class Compositor {
  readonly #thread: ThreadContext;
  readonly #finder: ChangeFinder;
  readonly #pointer: PointerState;
  readonly #mirror: Mirror;

  constructor(thread: ThreadContext, source: ScreenSource) {
    this.#thread = thread;
    this.#finder = new ChangeFinder(source, (desktop) => thread.send({ type: 'desktop', desktop }));
    this.#pointer = new PointerState(thread.board.cursorRing);
    this.#mirror = new Mirror(thread.plan.area);
  }

  get picture(): Picture {
    return this.#mirror.picture;
  }

  look(): Look {
    const { board, plan } = this.#thread;
    const { area } = plan;
    const patches = this.#finder.fetch(area, board.clock.now());
    this.#pointer.catchUp();
    const { position } = this.#pointer;
    const shape = shapeFor(CURSOR_STYLES[board.controls.cursorStyle]!, this.#pointer.shape);
    return { area, patches, sprites: shape && position ? [placeSprite(shape, position, area)] : [] };
  }

  /** Returns a flag for each row of the picture, or undefined if none changed. */
  apply({ area, patches, sprites }: Look): Uint8Array | undefined {
    const { changedRows } = this.#mirror;
    const changed = this.#mirror.update(patches, area, sprites, () => this.#finder.audit(changedRows));
    if (this.#finder.sourceMisses) {
      this.#thread.warn(
        'damage',
        'The display does not report all its changes, so every frame is compared whole. That costs more CPU.',
      );
    }
    return changed ? changedRows : undefined;
  }
}
