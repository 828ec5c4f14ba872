/* What a row of the overlay table gives. */
import type { LiveSettings } from '../../../config/settings.js';
import type { Point, Size } from '../../../screen-data/geometry.js';
import type { CaptionItem, TextOutline } from '../../../screen-data/key-press.js';
import type { CameraPicture, Click, CursorShape } from '../../../screen-data/pixels.js';

export interface OverlayInput {
  nowMs: number;
  settings: LiveSettings;
  pointer: { position: Point | undefined; shape?: CursorShape };
  /** Those since the last frame. */
  clicks: readonly Click[];
  /** What the key caption says. It is the same array until that changes. */
  keys: readonly CaptionItem[];
  /** Outlines text with the system's fonts, or gives undefined. */
  shapeText?: (text: string) => TextOutline | undefined;
  camera: CameraPicture | undefined;
  /** The size of the recorded picture. */
  frame: Size;
}

/** A shape with its hotspot on a point. A change of `shape.pixels` or of the point redraws it. */
export interface PlacedShape {
  shape: CursorShape;
  point: Point;
}

/** One overlay of one recording. */
export interface Overlay {
  /** Whether it will look different in the next frame with no new input. */
  readonly isAnimating: boolean;
  shapes(input: OverlayInput): PlacedShape[];
}

export interface OverlayKind {
  create(): Overlay;
  /** What its points count from. What is on the desktop is zoomed and scaled with it, and what is on the frame is not. */
  anchor: 'desktop' | 'frame';
  /** Whether a change in it ends an idle stretch. */
  isActivity: boolean;
  isInSnapshots: boolean;
}
