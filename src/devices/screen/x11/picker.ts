import { setTimeout } from 'node:timers/promises';
import { KrutError } from '../../../messages/errors.js';
import { enclose, type Point, type Rect } from '../../../screen-data/geometry.js';
import type { Picked } from '../screen.js';
import { XConnection } from './connection.js';
import { Keyboard } from './keyboard.js';
import { listen } from './listen.js';
import { X11Marker } from './marker.js';
import { clientWindow, formatWindowId, readWindow } from './window/tree.js';
import { eventType, pair } from './wire.js';

const GRAB_POINTER = 26;
const GRAB_KEYBOARD = 31;
const OPEN_FONT = 45;
const CREATE_GLYPH_CURSOR = 94;
const KEY_PRESS = 2;
const BUTTON_PRESS = 4;
const BUTTON_RELEASE = 5;
const MOTION = 6;
const BUTTONS_AND_MOTION = 0x4c;
const BOTH_ASYNC = 0x0101;
const CROSSHAIR = 34;
const LEFT = 1;
const RIGHT = 3;
const COLOUR = 0x33aaff;
/** A shorter drag is a click. */
const MIN_DRAG_PIXELS = 4;
/** The key or menu that started us may still hold a grab for a moment. */
const GRAB_ATTEMPTS = 40;

function crosshair(x: XConnection): number {
  const [font, cursor] = [x.newId(), x.newId()];
  x.send({ opcode: OPEN_FONT, body: [font, pair(6, 0), Buffer.from('cursor')] });
  x.send({
    opcode: CREATE_GLYPH_CURSOR,
    body: [cursor, font, font, pair(CROSSHAIR, CROSSHAIR + 1), 0, pair(0, 0xffff), pair(0xffff, 0xffff)],
  });
  return cursor;
}

async function grabInput(x: XConnection): Promise<void> {
  const { root } = x.screen;
  const cursor = crosshair(x);
  for (let attempt = 0; attempt < GRAB_ATTEMPTS; attempt++) {
    const keyboard = x.request({ opcode: GRAB_KEYBOARD, body: [root, 0, BOTH_ASYNC] });
    const pointer = x.request({
      opcode: GRAB_POINTER,
      body: [root, pair(BUTTONS_AND_MOTION, BOTH_ASYNC), 0, cursor, 0],
    });
    if (keyboard[1] === 0 && pointer[1] === 0) return;
    await setTimeout(50);
  }
  throw new KrutError('Another program holds the mouse or the keyboard. Close its menu and try again.');
}

const between = (a: Point, b: Point): Rect =>
  enclose({ ...a, width: 1, height: 1 }, { ...b, width: 1, height: 1 });

/** Lets the user drag a rectangle or click a window. Undefined if they cancel with Esc or the right button. */
export async function pickOnScreen(signal: AbortSignal, onReady: () => void): Promise<Picked | undefined> {
  const x = new XConnection();
  const marker = new X11Marker(x);
  const escape = new Keyboard(x).keycode('escape');
  let close = (): void => x.close();
  let anchor: Point | undefined;
  try {
    await grabInput(x);
    if (signal.aborted) return undefined;
    return await new Promise<Picked | undefined>((resolve, reject) => {
      const onEvent = (event: Buffer): void => {
        const [type, detail] = [eventType(event), event[1]];
        if ((type === KEY_PRESS && detail === escape) || (type === BUTTON_RELEASE && detail === RIGHT))
          return resolve(undefined);
        if (type < BUTTON_PRESS || type > MOTION) return;
        const point = { x: event.readInt16LE(20), y: event.readInt16LE(22) };
        if (type === BUTTON_PRESS && detail === LEFT) anchor = point;
        const dragged = anchor && between(anchor, point);
        const area =
          dragged && Math.max(dragged.width, dragged.height) > MIN_DRAG_PIXELS ? dragged : undefined;
        const topLevel = event.readUInt32LE(16);
        const window = topLevel && !area ? clientWindow(x, topLevel) : x.screen.root;
        if (type === BUTTON_RELEASE && detail === LEFT && anchor) {
          return resolve(
            area
              ? { area }
              : window === x.screen.root
                ? { monitor: 'all' }
                : { window: formatWindowId(window) },
          );
        }
        const outline = area ?? readWindow(x, window)?.rect;
        if (outline) marker.show(outline, COLOUR);
      };
      close = listen(x, onEvent, reject);
      signal.addEventListener('abort', () => resolve(undefined));
      onReady();
    });
  } finally {
    close();
  }
}
