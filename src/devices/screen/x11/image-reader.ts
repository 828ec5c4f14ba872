import { moveBy, type Point, type Rect, type Size } from '../../../screen-data/geometry.js';
import type { Patch } from '../../../screen-data/pixels.js';
import {
  createSharedMemory,
  duplicateFd,
  isLocalSocket,
  type SharedMemory,
} from '../../system/native/libc.js';
import { unlessRefused, type XConnection } from './connection.js';
import { openShm } from './extensions.js';
import { checkPixelFormat, convertToBgrx } from './pixel-format.js';
import type { PixelFormat } from './setup.js';
import { rectWords } from './wire.js';

const GET_IMAGE = 73;
const SHM_DETACH = 2;
const SHM_GET_IMAGE = 4;
const SHM_ATTACH_FD = 6;
const Z_PIXMAP = 2;
const ALL_PLANES = 0xffffffff;

/** A window or a pixmap to read from. */
export interface Drawable {
  id: number;
  /** Where its first pixel is on the desktop. */
  origin: Point;
  format: PixelFormat;
}

interface Segment {
  opcode: number;
  id: number;
  memory: SharedMemory;
}

function attachSegment(x: XConnection, size: number, inPlaceOf?: Uint8Array): Segment | undefined {
  // A descriptor cannot cross TCP, and libxcb drops the connection if asked to send one.
  const shm = isLocalSocket(x.fd) ? openShm(x) : undefined;
  const memory = shm && createSharedMemory(size, inPlaceOf);
  if (!memory) return undefined;
  const segment = unlessRefused(() => {
    const id = x.newId();
    x.sendChecked({ opcode: shm.opcode, detail: SHM_ATTACH_FD, body: [id, 0] }, duplicateFd(memory.fd));
    return { opcode: shm.opcode, id, memory };
  });
  if (!segment) memory.release();
  return segment;
}

/** Fetches rectangles of the desktop: through shared memory where it can, else over the socket. */
export class ImageReader {
  readonly #x: XConnection;
  readonly #root: Drawable;
  #segment: Segment | undefined;
  #staging: Buffer = Buffer.alloc(0);
  #picture: Segment | undefined;

  constructor(x: XConnection, { width, height }: Size) {
    checkPixelFormat(x.screen.format);
    this.#x = x;
    this.#root = { id: x.screen.root, origin: { x: 0, y: 0 }, format: x.screen.format };
    this.#reserve(width * height * 4);
  }

  get usesSharedMemory(): boolean {
    return this.#segment !== undefined;
  }

  attachPicture(pixels: Uint8Array): boolean {
    this.#picture = this.#segment && attachSegment(this.#x, pixels.length, pixels);
    return this.#picture !== undefined;
  }

  /** Undefined if a rectangle is off the screen, as it is just after the screen shrinks. */
  read(rects: readonly Rect[], directArea?: Rect, from = this.#root): Patch[] | undefined {
    this.#reserve(rects.reduce((sum, { width, height }) => sum + width * height * 4, 0));
    let stagedBytes = 0;
    const asked = rects.map((rect) => {
      // The server packs the rows that it writes, so only whole rows of the area land in their places.
      const picture = rect.width === directArea?.width ? this.#picture : undefined;
      const offset = picture ? (rect.y - directArea!.y) * rect.width * 4 : stagedBytes;
      const bytes = (picture?.memory.bytes ?? this.#staging).subarray(
        offset,
        offset + rect.width * rect.height * 4,
      );
      const cookie = this.#begin(from, rect, picture ?? this.#segment, offset);
      if (!picture) stagedBytes += bytes.length;
      // Spelled out, because Node 20 makes a new hidden class each time a spread adds fields.
      const { x, y, width, height } = rect;
      return { cookie, patch: { x, y, width, height, bytes, stride: width * 4 } };
    });
    const replies = asked.map(({ cookie, patch }) =>
      unlessRefused(() => this.#x.collect(cookie, this.#segment ? undefined : patch.bytes)),
    );
    if (replies.includes(undefined)) return undefined;
    for (const { patch } of asked) convertToBgrx(from.format, patch.bytes, patch);
    return asked.map(({ patch }) => patch);
  }

  close(): void {
    this.#segment?.memory.release();
    this.#picture?.memory.release();
  }

  /** A window may outgrow the memory. It then grows by half, so that a drag does not map it anew in each frame. */
  #reserve(bytes: number): void {
    if (bytes <= this.#staging.length) return;
    const size = Math.max(bytes, Math.ceil(1.5 * this.#staging.length));
    const old = this.#segment;
    if (old) this.#x.send({ opcode: old.opcode, detail: SHM_DETACH, body: [old.id] });
    old?.memory.release();
    this.#segment = attachSegment(this.#x, size);
    if (!this.#segment) this.#picture = undefined;
    this.#staging = this.#segment?.memory.bytes ?? Buffer.alloc(size);
  }

  #begin({ id, origin }: Drawable, rect: Rect, segment: Segment | undefined, offset: number): number {
    const what = [id, ...rectWords(moveBy(rect, -origin.x, -origin.y)), ALL_PLANES];
    return this.#x.begin(
      segment
        ? { opcode: segment.opcode, detail: SHM_GET_IMAGE, body: [...what, Z_PIXMAP, segment.id, offset] }
        : { opcode: GET_IMAGE, detail: Z_PIXMAP, body: what },
    );
  }
}
