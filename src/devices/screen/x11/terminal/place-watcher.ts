import { subtract, type Rect } from '../../../../screen-data/geometry.js';
import type { WindowPlace } from '../../screen.js';
import type { XConnection } from '../connection.js';
import { readTitle } from '../window/find.js';
import { siblingsAbove } from '../window/stack.js';
import { ancestryOf, EVENTS, isShowing, readWindows, selectEvents, withBorder } from '../window/tree.js';
import { eventType } from '../wire.js';

const PROPERTY_NOTIFY = 28;

/** Keeps track of where a window shows. It needs a connection of its own, and makes no request while nothing moves. */
export class PlaceWatcher {
  #id = 0;
  #place: WindowPlace | undefined;

  constructor(private readonly x: XConnection) {
    selectEvents(x, x.screen.root, EVENTS.substructure);
  }

  placeOf(id: number): WindowPlace | undefined {
    const events = this.x.events();
    const isNew = id !== this.#id;
    if (isNew) selectEvents(this.x, (this.#id = id), EVENTS.structure | EVENTS.property);
    if (isNew || events.some((event) => eventType(event) !== PROPERTY_NOTIFY)) this.#place = this.#read();
    else if (this.#place && events.length > 0) this.#place = { ...this.#place, title: readTitle(this.x, id) };
    return this.#place;
  }

  close(): void {
    this.x.close();
  }

  #read(): WindowPlace | undefined {
    const { x } = this;
    const [window, frame] = readWindows(x, [this.#id, ancestryOf(x, this.#id).at(-1)!]);
    if (!window || !frame) return undefined;
    const covers = (): Rect[] => siblingsAbove(x, frame.id, x.screen.root).map(withBorder);
    const visible = isShowing(x, window) ? subtract(withBorder(frame), covers()) : [];
    return { visible, size: window.rect, title: readTitle(x, window.id) };
  }
}
