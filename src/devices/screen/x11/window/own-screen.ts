import { clip, without, type Rect } from '../../../../screen-data/geometry.js';
import type { XConnection } from '../connection.js';
import { eventType, readRect } from '../wire.js';
import type { Stack } from './stack.js';
import { readWindow, withBorder } from './tree.js';

const MAP_NOTIFY = 19;
const CONFIGURE_NOTIFY = 22;
const CIRCULATE_NOTIFY = 26;

const configuredPlace = (event: Buffer): Rect => {
  const { x, y, width, height } = readRect(event, 16);
  const borders = 2 * event.readUInt16LE(24);
  return { x, y, width: width + borders, height: height + borders };
};

/**
 * Where the screen has shown only the recorded program, at every moment since the last `reset`.
 *
 * The server fills a new pixmap from the screen at a moment that we learn of only later. So the stack as it is now is
 * not enough: a window that came and went in between may be in the pixmap.
 */
export class OwnScreen {
  #rects: readonly Rect[] = [];
  #topLevelEvents: Buffer[] = [];

  constructor(private readonly x: XConnection) {}

  reset(rects: readonly Rect[]): void {
    this.#rects = rects;
    this.#topLevelEvents = [];
  }

  /** Takes the events that tell of a change to any window. */
  handle(event: Buffer): void {
    if (event.readUInt32LE(4) === this.x.screen.root) this.#topLevelEvents.push(event);
  }

  read({ ownTopLevels, covers }: Stack): Rect[] {
    let rects = without(this.#rects, covers);
    // These events give no place. It can be asked for, unless the window has changed again.
    const raised = new Set<number>();
    for (const event of this.#topLevelEvents) {
      const [type, id] = [eventType(event), event.readUInt32LE(8)];
      if (type === CONFIGURE_NOTIFY && id === ownTopLevels[0]) rects = clip(rects, [configuredPlace(event)]);
      if (ownTopLevels.includes(id)) continue;
      if (raised.has(id)) return [];
      if (type === CONFIGURE_NOTIFY) rects = without(rects, [configuredPlace(event)]);
      if (type === MAP_NOTIFY || type === CIRCULATE_NOTIFY) raised.add(id);
    }
    for (const id of raised) {
      const window = readWindow(this.x, id);
      rects = window ? without(rects, [withBorder(window)]) : [];
    }
    return rects;
  }
}
