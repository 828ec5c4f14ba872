import { intersect } from '../../../screen-data/geometry.js';
import type { Desktop, Monitor } from '../screen.js';
import type { Extension, XConnection } from './connection.js';
import { openRandr } from './extensions.js';
import { EVENTS, selectEvents } from './window/tree.js';
import { eventType, readRect } from './wire.js';

const GET_GEOMETRY = 14;
const GET_ATOM_NAME = 17;
const CONFIGURE_NOTIFY = 22;
const RANDR_SELECT_INPUT = 4;
const RANDR_GET_MONITORS = 42;
const SCREEN_CHANGE_MASK = 1;

/** Reads the size of the desktop and the monitors on it. */
export class LayoutReader {
  readonly #x: XConnection;
  readonly #randr: Extension | undefined;
  readonly #names = new Map<number, string>();

  constructor(x: XConnection) {
    this.#x = x;
    this.#randr = openRandr(x);
  }

  read(): Desktop {
    const bounds = readRect(this.#x.request({ opcode: GET_GEOMETRY, body: [this.#x.screen.root] }), 12);
    const monitors = this.#monitors()
      .flatMap((monitor) => {
        const shown = intersect(monitor, bounds);
        return shown ? [{ ...monitor, ...shown }] : [];
      })
      .sort((a, b) => a.x - b.x || a.y - b.y);
    return {
      bounds,
      monitors: monitors.length > 0 ? monitors : [{ name: 'screen', primary: true, ...bounds }],
    };
  }

  /** Asks for the events that `isChange` knows. A monitor defined by hand sends only the root's ConfigureNotify. */
  watch(): void {
    const { root } = this.#x.screen;
    selectEvents(this.#x, root, EVENTS.structure);
    if (this.#randr)
      this.#x.send({
        opcode: this.#randr.opcode,
        detail: RANDR_SELECT_INPUT,
        body: [root, SCREEN_CHANGE_MASK],
      });
  }

  isChange(event: Buffer): boolean {
    const type = eventType(event);
    return (
      type === this.#randr?.firstEvent ||
      (type === CONFIGURE_NOTIFY && event.readUInt32LE(8) === this.#x.screen.root)
    );
  }

  #monitors(): Monitor[] {
    if (!this.#randr) return [];
    const reply = this.#x.request({
      opcode: this.#randr.opcode,
      detail: RANDR_GET_MONITORS,
      body: [this.#x.screen.root, 1],
    });
    const monitors: Monitor[] = [];
    for (let at = 32; at < reply.length; at += 24 + 4 * reply.readUInt16LE(at + 6)) {
      monitors.push({
        name: this.#name(reply.readUInt32LE(at)),
        primary: reply[at + 4] === 1,
        ...readRect(reply, at + 8),
      });
    }
    return monitors;
  }

  #name(atom: number): string {
    if (!this.#names.has(atom)) {
      const reply = this.#x.request({ opcode: GET_ATOM_NAME, body: [atom] });
      this.#names.set(atom, reply.toString('utf8', 32, 32 + reply.readUInt16LE(8)));
    }
    return this.#names.get(atom)!;
  }
}
