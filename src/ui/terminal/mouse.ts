/* Reads the terminal's mouse reports, and hands each to the box that it is meant for. */
import type { Point, Rect } from '../../screen-data/geometry.js';

/** Buttons, the wheel and moves with a button held (1002), reported in the SGR form (1006). */
export const MOUSE_ON = '\x1b[?1006h\x1b[?1002h';
export const MOUSE_OFF = '\x1b[?1002l\x1b[?1006l';

export interface MouseInput {
  /** All but `wheel` are of the left button. */
  action: 'press' | 'drag' | 'release' | 'wheel';
  /** In cells from the top left of the box. During a drag they may lie outside it. */
  x: number;
  y: number;
  /** Of the box. */
  width: number;
  height: number;
  /** -1 is up. */
  wheel: -1 | 0 | 1;
  shift: boolean;
  ctrl: boolean;
}

export type MouseHandler = (input: MouseInput) => void | Promise<void>;

/** Its place is counted from the top left of the screen. */
export type MouseReport = Omit<MouseInput, 'width' | 'height'>;

/** Some terminals give a place below 1 for a drag that has left the window. */
const SGR_REPORT = new RegExp(String.raw`^\x1b\[<(\d{1,3});(-?\d{1,5});(-?\d{1,5})([Mm])$`);
const [SHIFT, ALT, CTRL] = [4, 8, 16];
/** By the report's first number, less its modifiers. */
const BUTTONS: Record<number, Pick<MouseInput, 'action' | 'wheel'>> = {
  0: { action: 'press', wheel: 0 },
  32: { action: 'drag', wheel: 0 },
  64: { action: 'wheel', wheel: -1 },
  65: { action: 'wheel', wheel: 1 },
};

/** Also true of the older form, which a terminal sends if it lacks SGR's. That one is never acted on. */
export const isMouseReport = (sequence: string): boolean => /^\[[<M]/.test(sequence.slice(1));

/** Undefined for other buttons, and for what is malformed. */
export function parseMouseReport(sequence: string): MouseReport | undefined {
  const [, number, column, row, end] = SGR_REPORT.exec(sequence) ?? [];
  const code = Number(number);
  const button = end ? BUTTONS[code & ~(SHIFT | ALT | CTRL)] : undefined;
  if (!button || (end === 'm' && button.action !== 'press')) return undefined;
  return {
    action: end === 'm' ? 'release' : button.action,
    x: Number(column) - 1,
    y: Number(row) - 1,
    wheel: button.wheel,
    shift: (code & SHIFT) !== 0,
    ctrl: (code & CTRL) !== 0,
  };
}

export interface MouseTarget {
  /** Undefined once it has left the screen. */
  locate(): Rect | undefined;
  /** How many boxes lie around it, if it shows at this cell. */
  depthAt(cell: Point): number | undefined;
  receive(input: MouseInput): void;
}

/** The innermost target gets a press or the wheel, and the one that got the press gets its drags and release. */
export class MouseRouter {
  readonly #targets = new Set<MouseTarget>();
  #pressed: { target: MouseTarget; rect: Rect } | undefined;

  /** Returns a function that removes it. */
  add(target: MouseTarget): () => void {
    this.#targets.add(target);
    return () => void this.#targets.delete(target);
  }

  route(report: MouseReport): void {
    const { action } = report;
    const hit = action === 'press' || action === 'wheel' ? this.#hit(report) : this.#pressed;
    if (action === 'press') this.#pressed = hit;
    if (action === 'release') this.#pressed = undefined;
    if (!hit) return;
    const { x, y, width, height } = (hit.rect = hit.target.locate() ?? hit.rect);
    hit.target.receive({ ...report, x: report.x - x, y: report.y - y, width, height });
  }

  #hit(cell: Point): { target: MouseTarget; rect: Rect } | undefined {
    let innermost: MouseTarget | undefined;
    let deepest = 0;
    for (const target of this.#targets) {
      const depth = target.depthAt(cell) ?? -1;
      if (depth >= deepest) [innermost, deepest] = [target, depth];
    }
    const rect = innermost?.locate();
    return innermost && rect && { target: innermost, rect };
  }
}
