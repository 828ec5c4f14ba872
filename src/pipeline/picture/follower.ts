import { keepInside, type Point, type Rect } from '../../screen-data/geometry.js';

/** Pixels per second squared. Lower lets a quick pointer leave the picture; higher is hard to watch. */
const ACCELERATION = 6000;
/** Motion is worked out in steps of this length whatever the frame rate, so every rate sees the same path. */
const STEP_SECONDS = 0.002;
const MAX_CATCH_UP_SECONDS = 2;
/** Braking is planned gentler than is possible, so that the area never overshoots. */
const BRAKING = 0.8;

/** The pointer's distance from the centre, over the distance to the edge along the same line. */
export const offCentre = ({ x, y, width, height }: Rect, pointer: Point): number =>
  Math.max(Math.abs((2 * (pointer.x - x)) / width - 1), Math.abs((2 * (pointer.y - y)) / height - 1));

/** Rests until the pointer strays past the limit, then accelerates and brakes to centre the area on it. */
export class Follower {
  isMoving = false;
  /** Where the area is on its way to, while it moves. */
  target: Rect;
  #area: Rect;
  #velocity = { x: 0, y: 0 };
  #unspentSeconds = 0;

  constructor(area: Rect) {
    this.#area = { ...area };
    this.target = area;
  }

  advance(elapsedMs: number, pointer: Point, limit: number, bounds: Rect): Rect {
    const area = this.#area;
    const centred = {
      ...area,
      x: Math.round(pointer.x - area.width / 2),
      y: Math.round(pointer.y - area.height / 2),
    };
    const target = (this.target = keepInside(centred, bounds));
    this.isMoving ||= offCentre(area, pointer) > limit;
    this.#unspentSeconds = Math.min(MAX_CATCH_UP_SECONDS, this.#unspentSeconds + elapsedMs / 1000);
    for (; this.isMoving && this.#unspentSeconds >= STEP_SECONDS; this.#unspentSeconds -= STEP_SECONDS)
      this.#step(target, bounds);
    if (!this.isMoving) this.#unspentSeconds = 0;
    return { ...this.#area, x: Math.round(this.#area.x), y: Math.round(this.#area.y) };
  }

  #step(target: Point, bounds: Rect): void {
    const area = this.#area;
    const velocity = this.#velocity;
    const distance = Math.hypot(target.x - area.x, target.y - area.y);
    if (distance < 0.5) {
      this.#area = { ...area, x: target.x, y: target.y };
      this.#velocity = { x: 0, y: 0 };
      this.isMoving = false;
      return;
    }
    // The fastest approach from which it can still stop on the target.
    const perPixel = Math.sqrt(2 * BRAKING * ACCELERATION * distance) / distance;
    const change = {
      x: (target.x - area.x) * perPixel - velocity.x,
      y: (target.y - area.y) * perPixel - velocity.y,
    };
    const share = Math.min(1, (ACCELERATION * STEP_SECONDS) / Math.hypot(change.x, change.y));
    velocity.x += change.x * share;
    velocity.y += change.y * share;
    this.#area = keepInside(
      { ...area, x: area.x + velocity.x * STEP_SECONDS, y: area.y + velocity.y * STEP_SECONDS },
      bounds,
    );
  }
}
