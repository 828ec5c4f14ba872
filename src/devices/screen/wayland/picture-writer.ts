import { intersect, sameRect, type Rect } from '../../../screen-data/geometry.js';
import { copyChangedRows } from './changed-rows.js';
import { sameLayout, type SharedPicture } from './shared-picture.js';
import type { BufferStamp, StreamBuffer, StreamPicture } from './stream-buffer.js';

/** How long damage goes unchecked. Each check reads a whole frame, and a still screen needs none. */
export const AUDIT_AFTER_MS = 500;
/** A filled buffer that has not come after this long was dropped. */
const DELIVERY_MS = 100;
/**
 * The sleep on a still screen. A last picture that was dropped wakes nobody, so it is found up to this late.
 * The thread cannot be terminated in it either.
 */
const IDLE_MS = 1000;

const compare = (a: BufferStamp, b: BufferStamp): number => a.sequence - b.sequence || a.ptsNs - b.ptsNs;

/** In their order. There are none if it is unknown where to start. */
const stampedAfter = (buffers: StreamBuffer[], after: BufferStamp | undefined): StreamBuffer[] =>
  buffers
    .filter(({ stamp }) => stamp && after && compare(stamp, after) > 0)
    .sort((a, b) => compare(a.stamp!, b.stamp!));

/** Brings the shared picture up to date with a stream's buffers, which must go back to the compositor at once. */
export class PictureWriter {
  #newest: StreamPicture | undefined;
  #crop: Rect = { x: 0, y: 0, width: 0, height: 0 };
  #stamp: BufferStamp | undefined;
  /** Since the last picture a buffer was lost, and its damage with it. */
  #hasGap = true;
  #undeliveredSinceMs = Infinity;
  /** No buffer has come since all were last looked at. */
  #isQuiet = false;
  #isDamageWrong = false;
  #auditAtMs = Infinity;

  /** Its lock must be held during each call. */
  constructor(private readonly shared: SharedPicture) {}

  /** How long the stream thread may sleep. */
  get waitMs(): number {
    if (this.#undeliveredSinceMs < Infinity) return DELIVERY_MS;
    return this.#isQuiet && this.#auditAtMs === Infinity ? IDLE_MS : AUDIT_AFTER_MS;
  }

  /**
   * `readAll` gives every buffer of the stream as it is now. PipeWire drops those that a slow reader misses, and if
   * the last picture is among them no other will come, so it is read from there.
   */
  take(delivered: StreamBuffer[], readAll: () => StreamBuffer[], nowMs: number): void {
    const before = this.#stamp;
    this.#isQuiet = delivered.length === 0;
    if (this.#isQuiet) {
      const waiting = stampedAfter(readAll(), before);
      this.#undeliveredSinceMs = waiting.length > 0 ? Math.min(this.#undeliveredSinceMs, nowMs) : Infinity;
      if (nowMs - this.#undeliveredSinceMs >= DELIVERY_MS) this.#recover(waiting, nowMs);
    } else if (this.#apply(delivered, nowMs) && !delivered.some(({ picture }) => picture)) {
      const last = this.#stamp;
      const isSent = ({ stamp }: StreamBuffer): boolean => last !== undefined && compare(stamp!, last) <= 0;
      this.#recover(stampedAfter(readAll(), before).filter(isSent), nowMs);
    }
  }

  #recover(buffers: StreamBuffer[], nowMs: number): void {
    this.#apply(buffers, nowMs);
    // The compositor was free to write to them meanwhile.
    this.#hasGap = true;
  }

  /** Returns whether there is a gap before or among them. */
  #apply(buffers: StreamBuffer[], nowMs: number): boolean {
    let isGap = false;
    // A buffer with only the pointer in it has its number too, and is no gap.
    for (const { stamp } of buffers) {
      isGap ||= this.#stamp === undefined || stamp?.sequence !== this.#stamp.sequence + 1;
      this.#stamp = stamp;
    }
    this.#hasGap ||= isGap;
    this.#undeliveredSinceMs = Infinity;
    const pictures = buffers.flatMap(({ picture }) => picture ?? []);
    if (pictures.length > 0) this.#update(pictures, nowMs);
    for (const { pointer } of buffers) {
      if (!pointer) continue;
      const { position, shape } = pointer;
      this.shared.position = position && { x: position.x - this.#crop.x, y: position.y - this.#crop.y };
      if (shape) this.shared.shape = shape;
    }
    return isGap;
  }

  /**
   * If it is time, compares the picture with the compositor's newest buffer, and corrects it. After one
   * difference, damage is ignored for good. Returns whether there was one.
   */
  auditIfDue(nowMs: number): boolean {
    if (nowMs < this.#auditAtMs) return false;
    this.#auditAtMs = Infinity;
    const isWrong = this.#newest !== undefined && copyChangedRows(this.#newest, this.#crop, this.shared);
    this.#isDamageWrong ||= isWrong;
    return isWrong;
  }

  /** Call before a buffer is unmapped. */
  forgetBuffers(): void {
    this.#newest = undefined;
    this.#hasGap = true;
  }

  /** Each buffer holds a whole frame, so only the newest is read, over the damage of them all. */
  #update(pictures: StreamPicture[], nowMs: number): void {
    const { shared } = this;
    const newest = pictures.at(-1)!;
    const { crop, transform } = newest;
    const layout = { width: crop.width, height: crop.height, transform };
    const isSameLayout = sameLayout(layout, shared.layout);
    const isPartial =
      isSameLayout &&
      !this.#hasGap &&
      !this.#isDamageWrong &&
      pictures.every(
        (each) => each.damage && each.transform === transform && sameRect(each.crop, this.#crop),
      );
    this.#newest = newest;
    this.#crop = crop;
    this.#hasGap = false;
    shared.hasDamage = newest.damage !== undefined && !this.#isDamageWrong;
    if (!isSameLayout) shared.layout = layout;
    const damaged = isPartial ? pictures.flatMap((each) => each.damage!) : [crop];
    const parts = damaged.flatMap((rect) => intersect(rect, crop) ?? []);
    const isWhole = parts.some((part) => sameRect(part, crop));
    for (const part of isWhole ? [crop] : parts) copyChangedRows(newest, part, shared);
    this.#auditAtMs = isWhole ? Infinity : Math.min(this.#auditAtMs, nowMs + AUDIT_AFTER_MS);
    // The layout may have changed and changed back since a reader last looked.
    if (!isSameLayout) shared.addChange({ ...crop, x: 0, y: 0 });
  }
}
