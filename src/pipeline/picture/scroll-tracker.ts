import { PIXEL_BYTES, type Picture } from '../../formats/codecs/picture.js';
import { bufferOf } from '../../formats/io/copy.js';
import type { Patch } from '../../screen-data/pixels.js';

/** A lower patch is cheaper to encode than to search. */
export const MIN_SCROLL_ROWS = 96;
/** Enough that a page with many blank rows still has text in two of them. */
const PROBES = 16;
/** Steps of this spread the probes evenly, and never in step with lines of text. */
const GOLDEN = 0.618034;
const SEARCHED_PROBES = 3;
const PROBE_BYTES = 512;
/** Searches that find nothing get rarer, down to one in this many patches, so that a playing video costs little. */
const MAX_BACK_OFF = 8;

/** Shared by all trackers, since an encoder's cache outlives each. Id 0 is a black row. */
let lastId = 0;

/**
 * Gives each row of a picture an id, such that equal ids mean equal pixels, and lets the id travel with
 * a row that scrolls. Every move is checked byte for byte.
 */
export class ScrollTracker {
  readonly ids: Float64Array;
  /** Whether the last patch was a scroll. */
  scrolled = false;
  readonly #bytes: Buffer;
  readonly #stride: number;
  readonly #next: Float64Array;
  #lastShift = 0;
  #pause = 0;
  #failures = 0;

  constructor({ width, height, pixels }: Picture) {
    this.ids = new Float64Array(height);
    this.#next = new Float64Array(height);
    this.#bytes = bufferOf(pixels);
    this.#stride = width * PIXEL_BYTES;
  }

  /** Wraps `apply`, which copies the patch to `x`, `y` of the picture and flags the rows that change. */
  follow(patch: Patch, x: number, y: number, changedRows: Uint8Array, apply: () => void): void {
    const shift = this.#findShift(patch, x, y);
    this.#next.fill(NaN, 0, patch.height);
    for (let row = 0; shift && row < patch.height; row++) {
      this.#next[row] = this.#cameFrom(patch, x, y, row, shift) ? this.ids[y + row + shift]! : NaN;
    }
    apply();
    for (let row = 0; row < patch.height; row++) {
      if (!Number.isNaN(this.#next[row])) this.ids[y + row] = this.#next[row]!;
      else if (changedRows[y + row]) this.ids[y + row] = ++lastId;
    }
    this.scrolled ||= shift !== 0;
    if (shift) this.#failures = 0;
  }

  /** Whether the picture's row, once patched, will equal the one that is now `shift` rows further down. */
  #cameFrom({ bytes, stride, width }: Patch, x: number, y: number, row: number, shift: number): boolean {
    if (y + row + shift < 0 || y + row + shift >= this.ids.length) return false;
    const own = this.#bytes;
    const [here, there] = [(y + row) * this.#stride, (y + row + shift) * this.#stride];
    const [left, right] = [x * PIXEL_BYTES, (x + width) * PIXEL_BYTES];
    const sameBeside = (from: number, to: number): boolean =>
      from === to || own.compare(own, there + from, there + to, here + from, here + to) === 0;
    return (
      bytes.compare(own, there + left, there + right, row * stride, row * stride + right - left) === 0 &&
      sameBeside(0, left) &&
      sameBeside(right, this.#stride)
    );
  }

  #findShift(patch: Patch, x: number, y: number): number {
    if (patch.height < MIN_SCROLL_ROWS || this.#pause-- > 0) return 0;
    const changedProbes = Array.from({ length: PROBES }, (_, i) =>
      Math.floor(((i * GOLDEN) % 1) * patch.height),
    ).filter((row) => !this.#cameFrom(patch, x, y, row, 0));
    // A few rows can match by chance, as blank ones do.
    const explains = (shift: number): boolean =>
      shift !== 0 &&
      changedProbes.filter((row) => this.#cameFrom(patch, x, y, row, shift)).length >
        changedProbes.length / 2;
    if (changedProbes.length < 2) return 0;
    if (explains(this.#lastShift)) return this.#lastShift;
    for (const row of changedProbes.slice(0, SEARCHED_PROBES)) {
      const shift = this.#candidates(patch, x, y, row).find(explains);
      if (shift) return (this.#lastShift = shift);
    }
    this.#pause = Math.min(MAX_BACK_OFF, this.#failures++);
    return 0;
  }

  /** The nearest few shifts at which a stretch of the row is found in the picture. */
  #candidates({ bytes, stride, width, height }: Patch, x: number, y: number, row: number): number[] {
    const offset = (width >> 2) * PIXEL_BYTES;
    const size = Math.min(PROBE_BYTES, width * PIXEL_BYTES - offset);
    const from = row * stride + offset;
    const shifts: number[] = [];
    for (let other = 0; other < height; other++) {
      const at = (y + other) * this.#stride + x * PIXEL_BYTES + offset;
      if (bytes.compare(this.#bytes, at, at + size, from, from + size) === 0) shifts.push(other - row);
    }
    return shifts.sort((a, b) => Math.abs(a) - Math.abs(b)).slice(0, 4);
  }
}
