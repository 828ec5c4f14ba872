/* Owning the CLIPBOARD selection, as in section 2 of the ICCCM. */
import { KrutError } from '../../messages/errors.js';
import { atom } from '../screen/x11/atoms.js';
import type { XConnection } from '../screen/x11/connection.js';
import { eventType, pair } from '../screen/x11/wire.js';

const CREATE_WINDOW = 1;
const CHANGE_PROPERTY = 18;
const SET_SELECTION_OWNER = 22;
const GET_SELECTION_OWNER = 23;
const SEND_EVENT = 25;

const PROPERTY_NOTIFY = 28;
const SELECTION_CLEAR = 29;
const SELECTION_REQUEST = 30;
const SELECTION_NOTIFY = 31;

const NONE = 0;
const INPUT_ONLY = 2;
const EVENT_MASK_ATTRIBUTE = 0x800;
const PROPERTY_CHANGE_MASK = 0x400000;
const MODE = { replace: 0, append: 2 };
/** It must fit in the connection's buffer for one request. */
const CHUNK_BYTES = 32_768;

interface Value {
  type: number;
  bitsPerItem: 8 | 32;
  bytes: Buffer;
}

const words = (type: number, items: number[]): Value => ({
  type,
  bitsPerItem: 32,
  bytes: Buffer.from(Uint32Array.from(items).buffer),
});

export class ClipboardSelection {
  readonly #x: XConnection;
  readonly #values = new Map<number, Value>();

  /** Takes the selection. `texts` has the content for each target's name. */
  constructor(x: XConnection, texts: Record<string, string>) {
    this.#x = x;
    const window = x.newId();
    const shape = [pair(0, 0), pair(1, 1), pair(0, INPUT_ONLY), NONE];
    x.sendChecked({
      opcode: CREATE_WINDOW,
      body: [window, x.screen.root, ...shape, EVENT_MASK_ATTRIBUTE, PROPERTY_CHANGE_MASK],
    });
    const time = this.#serverTime(window);
    for (const [name, text] of Object.entries(texts))
      this.#values.set(atom(x, name), { type: atom(x, name), bitsPerItem: 8, bytes: Buffer.from(text) });
    this.#values.set(atom(x, 'TIMESTAMP'), words(atom(x, 'INTEGER'), [time]));
    const targets = atom(x, 'TARGETS');
    this.#values.set(targets, words(atom(x, 'ATOM'), [targets, ...this.#values.keys()]));

    const selection = atom(x, 'CLIPBOARD');
    x.send({ opcode: SET_SELECTION_OWNER, body: [window, selection, time] });
    if (x.request({ opcode: GET_SELECTION_OWNER, body: [selection] }).readUInt32LE(8) !== window)
      throw new KrutError('Another program took the clipboard at the same moment. Try again.');
  }

  /** Returns false once something else has been copied. */
  handle(event: Buffer): boolean {
    if (eventType(event) === SELECTION_REQUEST) this.#answer(event);
    return eventType(event) !== SELECTION_CLEAR;
  }

  /** The server tells its time only in events, so this causes one. */
  #serverTime(window: number): number {
    const x = this.#x;
    this.#store(window, atom(x, 'WM_NAME'), {
      type: atom(x, 'STRING'),
      bitsPerItem: 8,
      bytes: Buffer.from('krut-tui clipboard'),
    });
    x.sync();
    return x
      .events()
      .find((event) => eventType(event) === PROPERTY_NOTIFY)!
      .readUInt32LE(12);
  }

  #answer(request: Buffer): void {
    const word = (at: number): number => request.readUInt32LE(at);
    const [time, requestor, selection, target] = [word(4), word(12), word(16), word(20)];
    const value = this.#values.get(target);
    // Old clients name no property, and mean the one that is named like the target.
    const property = value ? word(24) || target : NONE;
    if (value) this.#store(requestor, property, value);
    const notice = [SELECTION_NOTIFY, time, requestor, selection, target, property, 0, 0];
    this.#x.send({ opcode: SEND_EVENT, body: [requestor, 0, ...notice] });
    this.#x.flush();
  }

  #store(window: number, property: number, { type, bitsPerItem, bytes }: Value): void {
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
      const chunk = bytes.subarray(at, at + CHUNK_BYTES);
      this.#x.send({
        opcode: CHANGE_PROPERTY,
        detail: at === 0 ? MODE.replace : MODE.append,
        body: [window, property, type, bitsPerItem, (8 * chunk.length) / bitsPerItem, chunk],
      });
    }
  }
}
