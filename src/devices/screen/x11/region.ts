import type { Rect } from '../../../screen-data/geometry.js';
import type { Extension, XConnection } from './connection.js';
import { readRect } from './wire.js';

const CREATE_REGION = 5;
const CREATE_REGION_FROM_WINDOW = 7;
const DESTROY_REGION = 10;
const FETCH_REGION = 19;
const BOUNDING_SHAPE = 0;

/** A set of rectangles that the server keeps, from the XFIXES extension. */
export class Region {
  readonly id: number;

  private constructor(
    private readonly x: XConnection,
    private readonly fixes: Extension,
    detail: number,
    ...body: number[]
  ) {
    this.id = x.newId();
    x.send({ opcode: fixes.opcode, detail, body: [this.id, ...body] });
  }

  static empty(x: XConnection, fixes: Extension): Region {
    return new Region(x, fixes, CREATE_REGION);
  }

  /** The outline of a window, border included, in its own coordinates. */
  static shapeOf(x: XConnection, fixes: Extension, window: number): Rect[] {
    const region = new Region(x, fixes, CREATE_REGION_FROM_WINDOW, window, BOUNDING_SHAPE);
    const rects = region.fetch();
    region.close();
    return rects;
  }

  fetch(): Rect[] {
    const reply = this.x.request({ opcode: this.fixes.opcode, detail: FETCH_REGION, body: [this.id] });
    return Array.from({ length: (reply.length - 32) / 8 }, (_, i) => readRect(reply, 32 + 8 * i));
  }

  close(): void {
    this.x.send({ opcode: this.fixes.opcode, detail: DESTROY_REGION, body: [this.id] });
  }
}
