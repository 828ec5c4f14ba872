/* What the pipeline needs of a screen, whatever system it is on. All coordinates are desktop pixels. */
import type { Point, Rect, Size } from '../config/geometry.js';

export interface Monitor extends Rect {
  name: string;
  primary: boolean;
}

export interface Desktop {
  bounds: Rect;
  monitors: Monitor[];
}

/** BGRX pixels of one rectangle, valid until the next grab. */
export interface Patch extends Rect {
  bytes: Buffer;
  /** Bytes from one row to the next. */
  stride: number;
}

/** `rect` must lie inside the patch. */
export function blacken(patch: Patch, rect: Rect): void {
  const { x, y, width, height } = rect;
  for (let row = y - patch.y; row < y - patch.y + height; row++) {
    const start = row * patch.stride + (x - patch.x) * 4;
    patch.bytes.fill(0, start, start + width * 4);
  }
}

export interface WindowPlace {
  rect: Rect;
  visible: boolean;
}

export interface WindowInfo extends WindowPlace {
  id: number;
  title: string;
}

/** A frame on the desktop, just outside a rectangle. */
export interface AreaMarker {
  show(rect: Rect, rgb: number): void;
  /** Returns whether it was showing. */
  hide(): boolean;
}

/** Lets a thread sleep until the screen changes. */
export interface ChangeWatch {
  /** Whether `takeChanges` has any. */
  isPending(): boolean;
  /** Sleeps until there may be a change, the doorbell rings, or the time is over. Ask `isPending` first. */
  wait(timeoutMs: number, doorbell: number): void;
}

export interface ScreenSource {
  readonly changeWatch?: ChangeWatch;
  readonly marker?: AreaMarker;
  /** Undefined once the window is closed. */
  locateWindow?(id: number): WindowPlace | undefined;
  /** How pictures are taken, for people to read. */
  readonly method: string;
  /** The layout as it is now. */
  desktop(): Desktop;
  /**
   * The rectangles that may have changed since the last call, which may be more than did.
   * Undefined if the source cannot tell.
   */
  takeChanges(): Rect[] | undefined;
  /** The pixels of rectangles that do not overlap and together are no larger than the capture area. */
  grab(rects: readonly Rect[]): Patch[];
  close(): void;
}

/** Premultiplied 0xAARRGGBB pixels, and the point in them that the pointer's position names. */
export interface CursorShape extends Size {
  hotspot: Point;
  pixels: Uint32Array;
}

export interface Click extends Point {
  /** 1 is the main button. */
  button: number;
}

export interface PointerSample {
  /** Those since the last sample. */
  clicks?: Click[];
  /** The mouse was moved during the last wait, though the pointer may not have. */
  stirred?: boolean;
  /** Undefined while the pointer is on another screen. */
  position: Point | undefined;
  /** Present when it differs from the last sample's. */
  shape?: CursorShape;
}

/** A sleep ends at the timeout, a click, a new shape or the doorbell, and if so asked when the mouse moves. */
export interface PointerWait {
  timeoutMs: number;
  untilMotion: boolean;
  doorbell: number | undefined;
}

export interface PointerSource {
  sample(): PointerSample;
  wait(limits: PointerWait): void;
  close(): void;
}

/** What a drag or a click on the screen chose, as settings. */
export type Picked = { area: Rect } | { window: string } | { monitor: 'all' };

export interface Hotkeys {
  /** One sentence for each hotkey that could not be had. */
  faults: string[];
  close(): void;
}

/** Asked while a device keeps its caller waiting. True gives up the wait. */
export type GiveUp = (waitedMs: number) => boolean;

/** One way of capturing, such as X11. Each thread opens its own parts. */
export interface ScreenBackend {
  desktop(): Desktop;
  openScreen(area: Size, giveUp: GiveUp): ScreenSource;
  openPointer(giveUp: GiveUp): PointerSource;
  findWindow?: (idOrTitle: string) => WindowInfo;
  /** Undefined if the user cancels. `onReady` is called once they can begin. */
  pick?: (signal: AbortSignal, onReady: () => void) => Promise<Picked | undefined>;
  grabHotkeys?: (hotkeys: readonly string[], onPress: (hotkey: string) => void) => Hotkeys;
}
