/* Cuts the camera's square picture to its shape, and puts a thin light border around it. */
import type { LiveSettings } from '../../../config/settings.js';
import { clamp } from '../../../screen-data/geometry.js';

/** As shares of the side. A circle is a square whose corners have the largest radius. */
const CORNER_RADIUS = { round: 0.5, square: 0.06 };
const BORDER_WIDTH = 0.01;
/** Light, to stand out on a dark desktop, but not white, to show on a white page. */
const BORDER_GREY = 232;

/** A pixel on the outline. The shares are those of its area, from 0 to 1. */
interface EdgePixel {
  at: number;
  /** Inside the border. */
  picture: number;
  /** Inside the outline, which includes the border. */
  covered: number;
}

export class CameraOutline {
  /** For each row, how many pixels at either end are not wholly the camera's. */
  readonly #insets: number[] = [];
  readonly #edge: EdgePixel[] = [];
  /** What lies outside the outline is never written, and so stays clear. */
  readonly #output: Uint32Array;

  constructor(
    readonly side: number,
    readonly shape: LiveSettings['cameraShape'],
  ) {
    this.#output = new Uint32Array(side * side);
    const radius = side * CORNER_RADIUS[shape];
    const border = Math.max(1, Math.round(side * BORDER_WIDTH));
    const intoCorner = (at: number): number => Math.abs(at + 0.5 - side / 2) - (side / 2 - radius);
    for (let y = 0; y < side; y++) {
      let x = 0;
      for (; x < side / 2; x++) {
        const [dx, dy] = [intoCorner(x), intoCorner(y)];
        const depth = radius - (dx > 0 && dy > 0 ? Math.hypot(dx, dy) : Math.max(dx, dy));
        const [covered, picture] = [clamp(depth + 0.5, 0, 1), clamp(depth - border + 0.5, 0, 1)];
        if (picture === 1) break;
        for (const column of covered > 0 ? [x, side - 1 - x] : [])
          this.#edge.push({ at: y * side + column, picture, covered });
      }
      this.#insets.push(x);
    }
  }

  /** Premultiplied pixels, valid until the next call. Each call gives a new array on the same memory. */
  cut(pixels: Uint32Array): Uint32Array {
    const { side } = this;
    const output = this.#output;
    this.#insets.forEach((inset, y) =>
      output.set(pixels.subarray(y * side + inset, (y + 1) * side - inset), y * side + inset),
    );
    for (const { at, picture, covered } of this.#edge) {
      const pixel = pixels[at]!;
      const border = (covered - picture) * BORDER_GREY + 0.5;
      output[at] =
        ((covered * 255 + 0.5) << 24) |
        ((((pixel >> 16) & 0xff) * picture + border) << 16) |
        ((((pixel >> 8) & 0xff) * picture + border) << 8) |
        ((pixel & 0xff) * picture + border);
    }
    return output.subarray();
  }
}
