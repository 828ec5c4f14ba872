import type { FilmEvent } from './events.js';

export type Frame = FilmEvent & { type: 'frame' };

/** A page that has not painted for this long is at rest. */
const REST_MS = 1000;

/** Which page of a test is shown: the one that was used last, or one that wakes while that is at rest. This is pure. */
export class PageChoice {
  /** The open pages with their latest frames. The one that was used last comes last. */
  readonly #pages = new Map<number, { frame?: Frame; activeMs: number }>();
  #shown: Frame | undefined;

  /** The last frame stays when the last page closes. */
  get shown(): Frame | undefined {
    return (this.#shown = [...this.#pages.values()].findLast(({ frame }) => frame)?.frame ?? this.#shown);
  }

  frameOf(page: number): Frame | undefined {
    return this.#pages.get(page)?.frame;
  }

  use(page: number, ms: number): void {
    const frame = this.frameOf(page);
    this.#pages.delete(page);
    this.#pages.set(page, { frame, activeMs: ms });
  }

  paint(frame: Frame): void {
    const [own, front] = [this.#pages.get(frame.page), [...this.#pages.values()].at(-1)];
    if (!own || !front) return;
    const wakes = frame.ms - Math.max(own.activeMs, front.activeMs) >= REST_MS;
    Object.assign(own, { frame, activeMs: frame.ms });
    if (wakes) this.use(frame.page, frame.ms);
  }

  close(page: number): void {
    this.#shown = this.shown;
    this.#pages.delete(page);
  }
}
