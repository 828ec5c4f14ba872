/* What the screen thread sends to the writer: one record per slot. */
import type { Frame } from '../../../formats/codecs/codec.js';
import type { SharedState } from '../state/shared-state.js';
import type { RingRecord } from './record-ring.js';

export interface SlotFrame extends Frame {
  /** This slot starts a new part (rollover). */
  newPart: boolean;
}

const KEYFRAME = 1;
const NEW_PART = 2;
/** Waking a thread costs more than writing a frame, so the writer is woken for this much time or data at once. */
const BATCH = { ms: 400, bytes: 3e6 };
/** The reader of a pipe is waiting. */
const PIPE_BATCH_MS = 80;

export const frameOf = ({ tag, bytes }: RingRecord): SlotFrame => ({
  bytes,
  keyframe: (tag & KEYFRAME) !== 0,
  newPart: (tag & NEW_PART) !== 0,
});

export class FrameSender {
  #unflushedBytes = 0;
  #dueMs = 0;

  constructor(
    private readonly shared: Pick<SharedState, 'videoRing' | 'sendWindow'>,
    private readonly isPipe: boolean,
  ) {}

  /** Blocks while the ring or the send window is full. The captures missed meanwhile count as dropped frames. */
  send({ bytes, keyframe, newPart }: SlotFrame): void {
    const { videoRing, sendWindow } = this.shared;
    videoRing.pushWaiting((keyframe ? KEYFRAME : 0) | (newPart ? NEW_PART : 0), bytes, { wake: false });
    this.#unflushedBytes += bytes.length;
    if (this.isPipe) sendWindow.sent(bytes.length);
    const mustWait = this.isPipe && sendWindow.isFull;
    if (mustWait || this.#unflushedBytes >= BATCH.bytes) this.flush();
    if (mustWait) sendWindow.waitForRoom(() => videoRing.closed);
  }

  /** Wakes the writer if that is due. Returns the recording time by which it must be called again. */
  flushIfDue(elapsedMs: number): number {
    if (elapsedMs >= this.#dueMs) {
      this.#dueMs = elapsedMs + (this.isPipe ? PIPE_BATCH_MS : BATCH.ms);
      this.flush();
    }
    return this.#dueMs;
  }

  /** Wakes the writer. */
  flush(): void {
    this.#unflushedBytes = 0;
    this.shared.videoRing.wakeConsumer();
  }
}
