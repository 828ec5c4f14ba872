/* What the two protocols for copying a screen have in common. */
import type { Rect, Size } from '../../../screen-data/geometry.js';
import type { Transform } from '../transform.js';
import type { WaylandConnection } from './connection.js';
import type { Output } from './outputs.js';
import type { BufferFormat } from './shm-formats.js';

export interface CopiedFrame {
  transform: Transform;
  /** What changed since the session's last frame, in the buffer's coordinates. Empty if that is not known. */
  damage: Rect[];
}

/** A request for a frame ends in one call of `ready` or `failed`. */
export interface FrameListener {
  /** Returns the `wl_buffer` to copy into, which has one of these formats. */
  bufferFor(offers: readonly BufferFormat[]): number;
  ready(frame: CopiedFrame): void;
  failed(): void;
  /** The compositor has ended the session. */
  stopped(): void;
  /** The size that buffers must have from now on, where the protocol tells that ahead of a frame. */
  resized?(size: Size): void;
}

/** Copies one output, a frame at a time. The first comes at once, and each later one when something has changed. */
export interface CopySession {
  requestFrame(): void;
  close(): void;
}

export type OpenCopySession = (output: Output, hasCursor: boolean, listener: FrameListener) => CopySession;

export interface CopyProtocol {
  name: string;
  isOffered(wayland: WaylandConnection): boolean;
  bind(wayland: WaylandConnection): OpenCopySession;
}
