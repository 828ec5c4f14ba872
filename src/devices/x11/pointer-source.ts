import type { CursorShape, PointerSample, PointerSource } from '../screen.js';
import { unlessRefused, type Extension, type XConnection } from './connection.js';
import { openFixes } from './extensions.js';
import { eventType } from './wire.js';

const QUERY_POINTER = 38;
const FIXES_SELECT_CURSOR_INPUT = 3;
const FIXES_GET_CURSOR_IMAGE = 4;
const FIXES_CURSOR_NOTIFY = 1;
const DISPLAY_CURSOR_MASK = 1;

export class X11Pointer implements PointerSource {
  readonly #x: XConnection;
  readonly #fixes: Extension | undefined;
  #shapeIsStale = true;

  constructor(x: XConnection) {
    this.#x = x;
    this.#fixes = openFixes(x);
    if (this.#fixes) {
      x.tell({
        opcode: this.#fixes.opcode,
        detail: FIXES_SELECT_CURSOR_INPUT,
        body: [x.screen.root, DISPLAY_CURSOR_MASK],
      });
    }
  }

  sample(): PointerSample {
    const reply = this.#x.ask({ opcode: QUERY_POINTER, body: [this.#x.screen.root] });
    const position = reply[1] ? { x: reply.readInt16LE(16), y: reply.readInt16LE(18) } : undefined;
    for (const event of this.#x.events()) {
      if (this.#fixes && eventType(event) === this.#fixes.firstEvent + FIXES_CURSOR_NOTIFY)
        this.#shapeIsStale = true;
    }
    return { position, shape: this.#shapeIsStale ? this.#readShape() : undefined };
  }

  close(): void {
    this.#x.close();
  }

  #readShape(): CursorShape | undefined {
    this.#shapeIsStale = false;
    const fixes = this.#fixes;
    // The server refuses when the cursor's owner has gone.
    const reply =
      fixes &&
      unlessRefused(() => this.#x.ask({ opcode: fixes.opcode, detail: FIXES_GET_CURSOR_IMAGE, body: [] }));
    return (
      reply && {
        width: reply.readUInt16LE(12),
        height: reply.readUInt16LE(14),
        hotspot: { x: reply.readUInt16LE(16), y: reply.readUInt16LE(18) },
        pixels: new Uint32Array(new Uint8Array(reply.subarray(32)).buffer),
      }
    );
  }
}
