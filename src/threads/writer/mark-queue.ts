import { chapterBytes } from '../../formats/chapter-record.js';
import { emptyPart, type RolloverPolicy } from '../../pipeline/files/rollover.js';
import type { Mark } from '../../pipeline/shared/rings/mark-records.js';

/** The screen thread holds back the latest slot, and the one after that may not be over. */
export const UNSENT_SLOTS = 2;

/**
 * Decides in which part each mark is stored, and when. It follows the screen thread's count of how full the part is.
 * That thread keeps room for a mark in every slot that it fills after the mark was set. A mark that finds no room
 * came in the part's last slot, and goes at the start of the next part.
 */
export class MarkQueue {
  /** The `chapterBytes` of the marks in earlier parts, for which no room need be kept any more. */
  finishedBytes = 0;
  readonly #waiting: Mark[] = [];
  #part = emptyPart(0);
  #largestFrameBytes = 0;

  constructor(private readonly rollover: RolloverPolicy) {}

  get length(): number {
    return this.#waiting.length;
  }

  add(mark: Mark): void {
    this.#waiting.push(mark);
  }

  countSlot(frameBytes: number): void {
    this.#part = this.rollover.add(this.#part, frameBytes);
    this.#largestFrameBytes = Math.max(this.#largestFrameBytes, frameBytes);
  }

  startPart(): void {
    this.finishedBytes += this.#part.markBytes;
    this.#part = emptyPart(this.#part.nextSlot);
  }

  /** The marks of the slots that are written. Here and below, the result counts slots from the start of the part. */
  takeWritten(): Mark[] {
    return this.#take(this.#part.nextSlot, 0);
  }

  /** The marks of slots that a pause or a time-lapse may keep back for long, if those slots will be in this part. */
  takeEarly(): Mark[] {
    return this.#take(this.#part.nextSlot + UNSENT_SLOTS, UNSENT_SLOTS);
  }

  /** At the end of the recording, which a mark may follow by an instant. */
  takeRest(): Mark[] {
    const last = this.#part.slots - 1;
    return this.#take(Infinity, 0).map(({ slot, title }) => ({ slot: Math.min(slot, last), title }));
  }

  #take(endSlot: number, spareSlots: number): Mark[] {
    const taken: Mark[] = [];
    const firstSlot = this.#part.nextSlot - this.#part.slots;
    for (let mark; this.#part.slots > 0 && (mark = this.#waiting[0]) && mark.slot < endSlot;) {
      const part = { ...this.#part, markBytes: this.#part.markBytes + chapterBytes(mark.title) };
      let fuller = part;
      for (let i = 0; i < spareSlots; i++) fuller = this.rollover.add(fuller, this.#largestFrameBytes);
      if (!this.rollover.holds(fuller)) break;
      this.#part = part;
      this.#waiting.shift();
      taken.push({ slot: Math.max(0, mark.slot - firstSlot), title: mark.title });
    }
    return taken;
  }
}
