import type { Rect } from '../../../screen-data/geometry.js';
import type { Extension, XConnection } from './connection.js';
import { Region } from './region.js';
import { eventType } from './wire.js';

const DAMAGE_CREATE = 1;
const DAMAGE_DESTROY = 2;
const DAMAGE_SUBTRACT = 3;
/** One event when the damaged region stops being empty, however much is drawn after. */
const REPORT_NON_EMPTY = 3;

/** Tracks the changed regions of one window with the DAMAGE extension. */
export class DamageTracker {
  isPending = false;
  readonly #id: number;
  readonly #region: Region;

  constructor(
    private readonly x: XConnection,
    private readonly extensions: { damage: Extension; fixes: Extension },
    window: number,
  ) {
    this.#id = x.newId();
    x.sendChecked({
      opcode: extensions.damage.opcode,
      detail: DAMAGE_CREATE,
      body: [this.#id, window, REPORT_NON_EMPTY],
    });
    this.#region = Region.empty(x, extensions.fixes);
  }

  /** Every event of the connection must pass through here. */
  handle(event: Buffer): void {
    this.isPending ||=
      eventType(event) === this.extensions.damage.firstEvent && event.readUInt32LE(8) === this.#id;
  }

  /** The damage since the last call, in the window's coordinates. It costs a round trip, so ask `isPending` first. */
  take(): Rect[] {
    this.isPending = false;
    const { opcode } = this.extensions.damage;
    this.x.send({ opcode, detail: DAMAGE_SUBTRACT, body: [this.#id, 0, this.#region.id] });
    return this.#region.fetch();
  }

  close(): void {
    this.x.send({ opcode: this.extensions.damage.opcode, detail: DAMAGE_DESTROY, body: [this.#id] });
    this.#region.close();
  }
}
