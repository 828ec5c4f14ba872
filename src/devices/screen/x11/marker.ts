import { sameRect, type Rect } from '../../../screen-data/geometry.js';
import type { AreaMarker } from '../screen.js';
import { atom } from './atoms.js';
import type { XConnection } from './connection.js';
import { openFixes } from './extensions.js';
import { formatOfDepth } from './pixel-format.js';
import { Region } from './region.js';
import { rectWords, pair } from './wire.js';

const CREATE_WINDOW = 1;
const CHANGE_WINDOW_ATTRIBUTES = 2;
const MAP_WINDOW = 8;
const CONFIGURE_WINDOW = 12;
const CHANGE_PROPERTY = 18;
const CLEAR_AREA = 61;
const CREATE_COLORMAP = 78;
const FIXES_SET_WINDOW_SHAPE = 21;
const INPUT_OUTPUT = 1;
const BACKGROUND_PIXEL = 0x2;
const BORDER_PIXEL = 0x8;
const OVERRIDE_REDIRECT = 0x200;
const COLORMAP = 0x2000;
const PLACE_AND_STACK = 0x4f;
const ABOVE = 0;
const INPUT_SHAPE = 2;
const ATOM_TYPE = 4;
const CARDINAL_TYPE = 6;
const ARGB_DEPTH = 32;
const OPAQUE = 0xff000000;
const THICKNESS = 3;
/** A compositor fades an unmapped window out, while the area is already moving over it. A moved one goes at once. */
const OFF_SCREEN = { x: -1000, y: -1000, width: 1, height: 1 };

const sidesOf = ({ x, y, width, height }: Rect): Rect[] => [
  { x: x - THICKNESS, y: y - THICKNESS, width: width + 2 * THICKNESS, height: THICKNESS },
  { x: x - THICKNESS, y: y + height, width: width + 2 * THICKNESS, height: THICKNESS },
  { x: x - THICKNESS, y, width: THICKNESS, height },
  { x: x + width, y, width: THICKNESS, height },
];

const depthOf = ({ screen }: XConnection): number => (screen.argbVisual ? ARGB_DEPTH : screen.depth);

/** Windows that the window manager leaves alone and that clicks pass through. They have an alpha channel if they can. */
export function createOverlays(x: XConnection, count: number): number[] {
  // For both, 0 means the root window's.
  const { root, argbVisual: visual = 0 } = x.screen;
  const colormap = visual && x.newId();
  if (visual) x.send({ opcode: CREATE_COLORMAP, body: [colormap, root, visual] });
  const fixes = openFixes(x);
  const noInput = fixes && Region.empty(x, fixes);
  const properties = [
    [atom(x, '_NET_WM_WINDOW_TYPE'), ATOM_TYPE, 32, 1, atom(x, '_NET_WM_WINDOW_TYPE_DND')],
    [atom(x, '_COMPTON_SHADOW'), CARDINAL_TYPE, 32, 1, 0],
  ];
  const attributes = [BORDER_PIXEL | OVERRIDE_REDIRECT | COLORMAP, 0, 1, colormap];
  return Array.from({ length: count }, () => {
    const window = x.newId();
    x.send({
      opcode: CREATE_WINDOW,
      detail: depthOf(x),
      body: [window, root, ...rectWords(OFF_SCREEN), pair(0, INPUT_OUTPUT), visual, ...attributes],
    });
    for (const property of properties) x.send({ opcode: CHANGE_PROPERTY, body: [window, ...property] });
    if (fixes && noInput)
      x.send({
        opcode: fixes.opcode,
        detail: FIXES_SET_WINDOW_SHAPE,
        body: [window, INPUT_SHAPE, 0, noInput.id],
      });
    return window;
  });
}

/** Shows it there, above all others, filled with one pixel value. */
export function showOverlay(x: XConnection, window: number, rect: Rect, pixel: number): void {
  place(x, window, rect);
  x.send({ opcode: CHANGE_WINDOW_ATTRIBUTES, body: [window, BACKGROUND_PIXEL, pixel] });
  x.send({ opcode: MAP_WINDOW, body: [window] });
  x.send({ opcode: CLEAR_AREA, body: [window, 0, 0] });
}

function place(connection: XConnection, window: number, { x, y, width, height }: Rect): void {
  connection.send({ opcode: CONFIGURE_WINDOW, body: [window, PLACE_AND_STACK, x, y, width, height, ABOVE] });
}

/**
 * Four thin windows just outside a rectangle. Clicks pass through them.
 *
 * A shadow would fall into the area, and compositors differ in what stops one: picom reads `_COMPTON_SHADOW`, xcompmgr
 * spares windows with an alpha channel, and others go by the window's type. So the windows have all three.
 */
export class X11Marker implements AreaMarker {
  #windows: number[] | undefined;
  #shown: { rect: Rect; colour: number } | undefined;

  constructor(private readonly x: XConnection) {}

  show(rect: Rect, colour: number): void {
    if (this.#shown && sameRect(rect, this.#shown.rect) && colour === this.#shown.colour) return;
    const { x } = this;
    this.#windows ??= createOverlays(x, 4);
    this.#shown = { rect, colour };
    sidesOf(rect).forEach((side, i) => showOverlay(x, this.#windows![i]!, side, this.#pixel(colour)));
    x.flush();
  }

  hide(): boolean {
    if (!this.#shown) return false;
    this.#shown = undefined;
    for (const window of this.#windows ?? []) place(this.x, window, OFF_SCREEN);
    this.x.flush();
    return true;
  }

  #pixel(colour: number): number {
    return formatOfDepth(this.x.screen, depthOf(this.x)).masks.reduce(
      (pixel, mask, i) => pixel | (((((colour >> (16 - 8 * i)) & 0xff) / 255) * mask) & mask),
      depthOf(this.x) === ARGB_DEPTH ? OPAQUE : 0,
    );
  }
}
