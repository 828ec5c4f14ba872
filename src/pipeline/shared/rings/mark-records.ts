/* The chapter marks that the main thread sends to the writer. */
import type { RecordRing } from './record-ring.js';

/** Of UTF-8. Nero's chapter list, which ffmpeg writes in MP4 files, holds no longer title. */
export const MAX_TITLE_BYTES = 255;
export const MAX_MARK_RECORD_BYTES = 8 + MAX_TITLE_BYTES;

export interface Mark {
  /** The slot, in the whole recording, with which the chapter starts. Marks come in the order of their slots. */
  slot: number;
  title: string;
}

/** Returns false if the ring is full. */
export function sendMark(ring: RecordRing, { slot, title }: Mark): boolean {
  const bytes = Buffer.alloc(8 + Buffer.byteLength(title));
  bytes.write(title, bytes.writeDoubleLE(slot));
  return ring.push(0, bytes);
}

/** The marks that have come since the last call. */
export function takeMarks(ring: RecordRing): Mark[] {
  const marks = [];
  for (; !ring.isEmpty; ring.release()) {
    const bytes = Buffer.from(ring.peek()!.bytes);
    marks.push({ slot: bytes.readDoubleLE(), title: bytes.toString('utf8', 8) });
  }
  return marks;
}
