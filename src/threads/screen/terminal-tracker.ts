import type { ScreenSource, WindowPlace } from '../../devices/screen/screen.js';
import { SKIP_IDLE_TITLE, TERMINAL_NOT_IN_PICTURE } from '../../pipeline/shared/state/own-terminal.js';
import type { SharedState } from '../../pipeline/shared/state/shared-state.js';
import { clip, type Rect } from '../../screen-data/geometry.js';

/** The width of a terminal's cell over its height. A window that is split in two seems to have twice or half this. */
const CELL_SHAPE = { min: 0.35, max: 0.7 };

/** Knows which part of the area is the TUI's own terminal. */
export class TerminalTracker {
  #place: WindowPlace | undefined;

  constructor(
    private readonly shared: Pick<SharedState, 'controls' | 'counters'>,
    private readonly source: Pick<ScreenSource, 'placeOf'>,
  ) {}

  /** False if it may be anywhere in the picture. */
  get isLocated(): boolean {
    return this.#place !== undefined || this.shared.controls.terminalWindow === TERMINAL_NOT_IN_PICTURE;
  }

  /**
   * To be called after a grab. `rects` were the terminal at the last call too: where it has just come into view,
   * someone moved a window. `showsOnlyUs` is false if it may show another tab or pane, with the user's work.
   */
  update(area: Rect): { rects: Rect[]; showsOnlyUs: boolean } {
    const { controls, counters } = this.shared;
    const last = this.#place;
    const place = (this.#place =
      controls.terminalWindow > 0 ? this.source.placeOf?.(controls.terminalWindow) : undefined);
    const visible = clip(place?.visible ?? [], [area]);
    const cellShape = place ? place.size.width / place.size.height / controls.terminalColumnsPerRow : NaN;
    const showsOnlyUs =
      cellShape >= CELL_SHAPE.min && cellShape <= CELL_SHAPE.max && place!.title.includes(SKIP_IDLE_TITLE);
    counters.ignoresTerminal = Number(showsOnlyUs || (this.isLocated && visible.length === 0));
    return { rects: clip(visible, last?.visible ?? []), showsOnlyUs };
  }
}
