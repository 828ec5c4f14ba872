/* What the pipeline needs of a screen, whatever system it is on. All coordinates are desktop pixels. */
import type { LiveSettings } from '../../config/settings.js';
import type { GivenRect } from '../../config/values.js';
import { plural } from '../../messages/text.js';
import { formatSize, type Point, type Rect, type Size } from '../../screen-data/geometry.js';
import type { KeyPress } from '../../screen-data/key-press.js';
import type { Click, CursorShape, Patch } from '../../screen-data/pixels.js';

export interface Monitor extends Rect {
  name: string;
  primary: boolean;
}

export interface Desktop {
  bounds: Rect;
  monitors: Monitor[];
  /** Where each monitor is in the logical pixels of a Wayland compositor, if the source knows. */
  logicalRects?: Rect[];
}

export const describeDesktop = ({ bounds, monitors }: Desktop): string =>
  `${formatSize(bounds)}, ${plural(monitors.length, 'monitor')}`;

export interface WindowInfo {
  id: number;
  /** On Wayland, in place of `id`. A window there has no known place, so `rect` is at 0,0. */
  identifier?: string;
  title: string;
  rect: Rect;
}

/** Where a window is, or why there is no picture of it. `changing` is over within a moment. */
export type WindowView = Rect | 'changing' | 'hidden' | 'closed';

/** The window that a source was opened for. */
export interface WindowTracker {
  /** It must be called before each grab, which then shows the window as it was found. */
  locate(): WindowView;
  /** False where the pointer would be on another program's window. */
  isOnTopAt(point: Point): boolean;
}

/** Where a window shows on the desktop. */
export interface WindowPlace {
  /** The parts of it and its frame that no other window covers. */
  visible: Rect[];
  /** Without the frame. */
  size: Size;
  title: string;
}

/** The window of the terminal that we run in. */
export interface TerminalWindow {
  id: number;
  /** The reason, as a clause, if it is known without trying. */
  whyNotMinimisable(): string | undefined;
  isMinimised(): boolean;
  /** Resolves once it has left the screen, or with false if it stays. */
  minimise(): Promise<boolean>;
  restore(): void;
}

/** A border drawn on the desktop, just outside a rectangle. */
export interface AreaMarker {
  show(rect: Rect, rgb: number): void;
  /** Returns whether it was showing. */
  hide(): boolean;
}

/** Lets a thread sleep until the screen changes. */
export interface ChangeWatch {
  /** Whether `takeChanges` has any. */
  isPending(): boolean;
  /** Sleeps until there may be a change, `wakeFd` is signalled, or the time is over. Ask `isPending` first. */
  wait(timeoutMs: number, wakeFd: number): void;
}

/** The live settings that a source may need to know. */
export interface SourceSettings {
  fps: number;
  cursor: boolean;
  /** Something other than the system's own picture of the pointer depends on where it is. */
  needsPointer?: boolean;
}

export const sourceSettings = ({
  fps,
  cursor,
  followMouse,
  zoom,
  showClicks,
}: LiveSettings): SourceSettings => ({
  fps,
  cursor: cursor !== 'none',
  needsPointer: followMouse || zoom > 1 || showClicks || (cursor !== 'none' && cursor !== 'native'),
});

export interface ScreenSource {
  /** Present where the pointer comes with the pictures. */
  readonly pointer?: PointerSample;
  /** Set once the stream has ended: the reason, as a sentence without its full stop. */
  readonly lost?: string;
  /** What the user should know of the last grab, such as why it held the picture. */
  readonly warning?: string;
  /** The source sets the pace: `grab` blocks until its next frame, and changes between frames are unknown. */
  readonly isPaced?: boolean;
  /** No change can be missed, so there is no need to compare the whole area now and then. */
  readonly reportsAllChanges?: boolean;
  /** Waits for a picture of this instant, where a grab would otherwise give one that the source took earlier. */
  refresh?(): void;
  configure?(settings: SourceSettings): void;
  readonly changeWatch?: ChangeWatch;
  readonly marker?: AreaMarker;
  readonly window?: WindowTracker;
  /** As of the last grab, or later. Undefined if the window has closed. */
  placeOf?(windowId: number): WindowPlace | undefined;
  /** The time since the user last pressed a key or used the mouse. */
  msSinceInput?(): number;
  /** The capture method, for display. */
  readonly method: string;
  /** The layout as it is now. */
  desktop(): Desktop;
  /**
   * For a source that knows more than `desktop` tells: whether, in all that it has grabbed, things are where they were
   * when the masks were placed.
   */
  doMasksFit?(): boolean;
  /** Whether the system has reported a new layout since the last call of this. */
  takeLayoutChange?(): boolean;
  /**
   * The rectangles that may have changed since the last call, which may be more than did.
   * Undefined if the source cannot tell.
   */
  takeChanges(): Rect[] | undefined;
  /** The pixels of rectangles that do not overlap and together are no larger than the capture area. */
  grab(rects: readonly Rect[], directArea?: Rect): Patch[];
  /**
   * Offers a black picture of the area, on whole pages of its own. If this returns true, a grab with `directArea`
   * puts rectangles of that area's whole width straight into the picture, and their patches are views of it.
   */
  attachPicture?(pixels: Uint8Array): boolean;
  close(): void;
}

export interface KeyRequest {
  /** Only the keys that go to this window or its dialogs are wanted. */
  windowId: number | undefined;
  /** The hotkeys to leave out. It is asked at each press. */
  ignored: () => readonly string[];
}

export interface KeySample {
  /** Those since the last sample. */
  presses: KeyPress[];
  /** The latest press, while its key is down. */
  held: KeyPress | undefined;
}

export interface PointerSample {
  /** Present while the source listens to keys. */
  keys?: KeySample;
  /** The clicks since the last sample. */
  clicks?: Click[];
  /** The mouse was moved during the last wait, though the pointer may not have. */
  hadMotion?: boolean;
  /** Undefined while the pointer is on another screen. */
  position: Point | undefined;
  /** Present when it differs from the last sample's. */
  shape?: CursorShape;
}

/** A wait ends at the timeout, a click, a key, a new shape, a signal on `wakeFd` or, with `untilMotion`, mouse motion. */
export interface PointerWait {
  timeoutMs: number;
  untilMotion: boolean;
  wakeFd: number | undefined;
}

export interface PointerSource {
  sample(): PointerSample;
  wait(limits: PointerWait): void;
  /** Starts to listen, or with undefined stops. It throws if this desktop cannot tell of keys. */
  listenToKeys?(request: KeyRequest | undefined): void;
  close(): void;
}

/** What a drag or a click on the screen chose, as settings. */
export type Picked = { area: GivenRect } | { window: string } | { monitor: 'all' };

/** Polled during a blocking wait on a device. Returning true aborts the wait. */
export type WaitLimit = (waitedMs: number) => boolean;
