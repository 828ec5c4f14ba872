/* What the cursor thread sends to the screen thread. Records are 32-bit words, but for the caption. */
import type { Point } from '../../../screen-data/geometry.js';
import type { CaptionItem } from '../../../screen-data/key-press.js';
import type { Click, CursorShape } from '../../../screen-data/pixels.js';
import type { RecordRing } from './record-ring.js';

const POSITION = 0;
const SHAPE = 1;
const CLICK = 2;
const CAPTION = 3;
/** The largest cursor is 256 pixels square on every desktop; this leaves room for twice the side. */
const MAX_SHAPE_PIXELS = 512 * 512;
export const MAX_CURSOR_RECORD_BYTES = 4 * (4 + MAX_SHAPE_PIXELS);

const scratch = new Int32Array(3);
const scratchBytes = new Uint8Array(scratch.buffer);

function shortRecord(...words: number[]): Uint8Array {
  scratch.set(words);
  return scratchBytes.subarray(0, 4 * words.length);
}

/** Each returns false if the ring was full, and should be tried again. */
export const sendPosition = (ring: RecordRing, position: Point | undefined): boolean =>
  ring.push(POSITION, position ? shortRecord(position.x, position.y) : shortRecord());

export const sendClick = (ring: RecordRing, { x, y, button }: Click): boolean =>
  ring.push(CLICK, shortRecord(x, y, button));

/** All that the key caption says from now on. With no items it fades. */
export const sendCaption = (ring: RecordRing, items: readonly CaptionItem[]): boolean =>
  ring.push(CAPTION, Buffer.from(JSON.stringify(items)));

export function sendShape(ring: RecordRing, { width, height, hotspot, pixels }: CursorShape): boolean {
  if (pixels.length > MAX_SHAPE_PIXELS) return true;
  const words = new Int32Array(4 + pixels.length);
  words.set([width, height, hotspot.x, hotspot.y]);
  words.set(pixels, 4);
  return ring.push(SHAPE, new Uint8Array(words.buffer));
}

/** The screen thread's copy of the pointer state, updated from the cursor ring. */
export class PointerState {
  position: Point | undefined;
  shape: CursorShape | undefined;
  #keys: readonly CaptionItem[] = [];

  constructor(private readonly ring: RecordRing) {}

  /** Applies the queued records, and returns the clicks since the last call, and the key caption as it is now. */
  drain(): { clicks: Click[]; keys: readonly CaptionItem[] } {
    const clicks: Click[] = [];
    for (let record; (record = this.ring.peek()); this.ring.release()) {
      if (record.tag === CAPTION) {
        this.#keys = JSON.parse(Buffer.from(record.bytes).toString()) as CaptionItem[];
        continue;
      }
      const words = new Int32Array(record.bytes.buffer, record.bytes.byteOffset, record.bytes.length / 4);
      if (record.tag === POSITION)
        this.position = words.length > 0 ? { x: words[0]!, y: words[1]! } : undefined;
      else if (record.tag === CLICK) clicks.push({ x: words[0]!, y: words[1]!, button: words[2]! });
      else {
        const hotspot = { x: words[2]!, y: words[3]! };
        this.shape = {
          width: words[0]!,
          height: words[1]!,
          hotspot,
          pixels: new Uint32Array(words.subarray(4)),
        };
      }
    }
    return { clicks, keys: this.#keys };
  }
}
