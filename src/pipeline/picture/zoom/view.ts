/*
 * Which part of the area a zoomed recording shows. This is pure, and takes its clock as an argument.
 *
 * The view has a target, and each change of the target is eased in over the same time. Changes that overlap add
 * up, so the view never jerks when the target changes in mid-glide. It is always a weighted mean of recent
 * targets, so it cannot overshoot or leave the area.
 */
import { clamp, type Point, type Size } from '../../../screen-data/geometry.js';

/** Shorter is hard to watch. Longer lets a quick pointer stay out of the picture. */
export const GLIDE_MS = 450;
/** A view at rest pans when the pointer is this share of the frame from its middle. Lower pans at every small move. */
export const DEAD_ZONE = 0.3;
/** A moving view keeps the pointer this near its middle. With none, a trembling hand would never let it rest. */
const TRACKING_ZONE = 0.05;

/** The area is magnified to `zoom` times the frame's size, and the frame's corner is at `x`, `y` of that. */
export interface ZoomView extends Point {
  zoom: number;
}

export const UNZOOMED: ZoomView = { zoom: 1, x: 0, y: 0 };

export interface ViewState {
  /** The size of the area in the output, at zoom 1. */
  readonly frame: Size;
  readonly target: ZoomView;
  /** The changes of the target that are still being eased in. */
  readonly moves: readonly { startMs: number; by: ZoomView }[];
}

export interface ViewInput {
  nowMs: number;
  zoom: number;
  /** In shares of the area's width and height. Undefined if it is not in the area. */
  pointer: Point | undefined;
}

export const sameView = (a: ZoomView, b: ZoomView): boolean =>
  a.zoom === b.zoom && a.x === b.x && a.y === b.y;

const smoothstep = (t: number): number => t * t * (3 - 2 * t);

/** Onto even pixels, so that a pan moves 4:2:0 colour by whole samples too, and H.264 can copy every block. */
function snap({ zoom, x, y }: ZoomView, frame: Size): ZoomView {
  const along = (offset: number, side: number): number =>
    clamp(2 * Math.round(offset / 2), 0, Math.floor(side * (zoom - 1)));
  return { zoom, x: along(x, frame.width), y: along(y, frame.height) };
}

/** `view`, moved the least that brings the pointer within `zone` of its middle, or as near as the area allows. */
function towards({ zoom, x, y }: ZoomView, pointer: Point, zone: number, frame: Size): ZoomView {
  const along = (offset: number, share: number, side: number): number => {
    const centred = (share * zoom - 0.5) * side;
    return clamp(offset, centred - zone * side, centred + zone * side);
  };
  return snap({ zoom, x: along(x, pointer.x, frame.width), y: along(y, pointer.y, frame.height) }, frame);
}

const centredOn = (pointer: Point, zoom: number, frame: Size): ZoomView =>
  towards({ zoom, x: 0, y: 0 }, pointer, 0, frame);

const middleOf = ({ zoom, x, y }: ZoomView, { width, height }: Size): Point => ({
  x: (x / width + 0.5) / zoom,
  y: (y / height + 0.5) / zoom,
});

/** A view that is on the pointer already, with no glide. */
export const viewAtRest = (frame: Size, zoom: number, pointer = middleOf(UNZOOMED, frame)): ViewState => ({
  frame,
  target: centredOn(pointer, zoom, frame),
  moves: [],
});

function nextTarget({ frame, target, moves }: ViewState, { zoom, pointer }: ViewInput): ZoomView {
  if (zoom !== target.zoom) return centredOn(pointer ?? middleOf(target, frame), zoom, frame);
  if (!pointer) return target;
  if (moves.length > 0) return towards(target, pointer, TRACKING_ZONE, frame);
  const hasStrayed = !sameView(towards(target, pointer, DEAD_ZONE, frame), target);
  return hasStrayed ? centredOn(pointer, zoom, frame) : target;
}

export function stepView({ frame, target: last, moves: all }: ViewState, input: ViewInput): ViewState {
  const moves = all.filter(({ startMs }) => input.nowMs - startMs < GLIDE_MS);
  const target = nextTarget({ frame, target: last, moves }, input);
  const by = { zoom: target.zoom - last.zoom, x: target.x - last.x, y: target.y - last.y };
  return { frame, target, moves: sameView(target, last) ? moves : [...moves, { startMs: input.nowMs, by }] };
}

export function viewAt({ frame, target, moves }: ViewState, nowMs: number): ZoomView {
  let { zoom, x, y } = target;
  for (const { startMs, by } of moves) {
    const toCome = 1 - smoothstep(clamp((nowMs - startMs) / GLIDE_MS, 0, 1));
    zoom -= toCome * by.zoom;
    x -= toCome * by.x;
    y -= toCome * by.y;
  }
  if (zoom === target.zoom) return snap({ zoom, x, y }, frame);
  // While the zoom changes no block can be copied, and snapping would only make the picture shake.
  zoom = Math.max(1, zoom);
  return { zoom, x: clamp(x, 0, frame.width * (zoom - 1)), y: clamp(y, 0, frame.height * (zoom - 1)) };
}
