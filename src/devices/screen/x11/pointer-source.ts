import { KrutError } from '../../../messages/errors.js';
import type { Click, CursorShape } from '../../../screen-data/pixels.js';
import { waitReadable } from '../../system/native/libc.js';
import type { KeyRequest, PointerSample, PointerSource, PointerWait } from '../screen.js';
import { unlessRefused, type Extension, type XConnection } from './connection.js';
import { openFixes, openInput } from './extensions.js';
import { KeyListener, RAW_KEY_EVENTS } from './keys/key-listener.js';
import { eventType, GENERIC_EVENT, pair } from './wire.js';

const QUERY_POINTER = 38;
const GET_POINTER_MAPPING = 117;
const FIXES_SELECT_CURSOR_INPUT = 3;
const FIXES_GET_CURSOR_IMAGE = 4;
const FIXES_CURSOR_NOTIFY = 1;
const DISPLAY_CURSOR_MASK = 1;
const INPUT_SELECT_EVENTS = 46;
const ALL_MASTER_DEVICES = 1;
/** Raw events reach us whichever window is clicked, and even during another program's grab. */
const RAW_BUTTON_PRESS = 15;
const RAW_MOTION = 17;
const DISABLED_BUTTON = 0;
const WHEEL_BUTTONS = [4, 5, 6, 7];

export class X11Pointer implements PointerSource {
  readonly #x: XConnection;
  readonly #fixes: Extension | undefined;
  readonly #input: Extension | undefined;
  #keys: KeyListener | undefined;
  #isMotionSelected = false;
  #shapeIsStale = true;

  constructor(x: XConnection) {
    this.#x = x;
    this.#fixes = openFixes(x);
    this.#input = openInput(x);
    this.#selectEvents(false);
    if (this.#fixes) {
      x.send({
        opcode: this.#fixes.opcode,
        detail: FIXES_SELECT_CURSOR_INPUT,
        body: [x.screen.root, DISPLAY_CURSOR_MASK],
      });
    }
  }

  sample(): PointerSample {
    const reply = this.#x.request({ opcode: QUERY_POINTER, body: [this.#x.screen.root] });
    const position = reply[1] ? { x: reply.readInt16LE(16), y: reply.readInt16LE(18) } : undefined;
    const clicks: Click[] = [];
    let hadMotion = false;
    this.#keys?.prepare();
    for (const event of this.#events()) {
      this.#keys?.handle(event);
      const raw = eventType(event) === GENERIC_EVENT ? event.readUInt16LE(8) : undefined;
      hadMotion ||= raw === RAW_MOTION;
      if (raw === RAW_BUTTON_PRESS) {
        const button = this.#mapButton(event.readUInt32LE(16));
        if (position && button !== DISABLED_BUTTON && !WHEEL_BUTTONS.includes(button))
          clicks.push({ ...position, button });
      }
      if (this.#fixes && eventType(event) === this.#fixes.firstEvent + FIXES_CURSOR_NOTIFY)
        this.#shapeIsStale = true;
    }
    const keys = this.#keys?.take();
    return { position, clicks, keys, hadMotion, shape: this.#shapeIsStale ? this.#readShape() : undefined };
  }

  listenToKeys(request: KeyRequest | undefined): void {
    if (request && !this.#input)
      throw new KrutError(
        'The X server lacks XInput 2, so keys are not shown. Start it with +extension XInputExtension.',
      );
    this.#keys?.close();
    this.#keys = request && new KeyListener(this.#x, request);
    this.#selectEvents(this.#isMotionSelected);
  }

  wait({ timeoutMs, untilMotion, wakeFd }: PointerWait): void {
    if (untilMotion !== this.#isMotionSelected) this.#selectEvents(untilMotion);
    waitReadable(this.#x.fd, timeoutMs, wakeFd);
  }

  close(): void {
    this.#x.close();
  }

  /** A round trip while handling one event may queue more, and `wait` would not wake for those. */
  *#events(): Generator<Buffer> {
    for (let events; (events = this.#x.events(true)).length > 0;) yield* events;
  }

  /** A raw event names the physical button. A left-handed mapping swaps it with another. */
  #mapButton(physical: number): number {
    const reply = this.#x.request({ opcode: GET_POINTER_MAPPING, body: [] });
    return physical <= reply[1]! ? reply[31 + physical]! : physical;
  }

  /** A mouse can report a thousand times a second, so motion events are selected only while it is idle. */
  #selectEvents(withMotion: boolean): void {
    this.#isMotionSelected = withMotion;
    if (!this.#input) return;
    const mask =
      (1 << RAW_BUTTON_PRESS) | (Number(withMotion) << RAW_MOTION) | (this.#keys ? RAW_KEY_EVENTS : 0);
    this.#x.send({
      opcode: this.#input.opcode,
      detail: INPUT_SELECT_EVENTS,
      body: [this.#x.screen.root, 1, pair(ALL_MASTER_DEVICES, 1), mask],
    });
    this.#x.flush();
  }

  #readShape(): CursorShape | undefined {
    this.#shapeIsStale = false;
    const fixes = this.#fixes;
    // The request fails if the client that owns the cursor has gone.
    const reply =
      fixes &&
      unlessRefused(() =>
        this.#x.request({ opcode: fixes.opcode, detail: FIXES_GET_CURSOR_IMAGE, body: [] }),
      );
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
