/* A dot in the desktop's tray, by the StatusNotifierItem specification. It goes with its connection. */
import { Typed, type Dictionary } from '../system/dbus/bus-values.js';
import { Bus, busMethod } from '../system/dbus/bus.js';

const WATCHER = 'org.kde.StatusNotifierWatcher';
const ITEM = { path: '/StatusNotifierItem', interface: 'org.kde.StatusNotifierItem' };
const SIDE = 24;
const RADIUS = 8;
const LOOKS = {
  recording: { colour: [0xff, 0x30, 0x30], title: 'krut-tui is recording. Click to stop.' },
  paused: { colour: [0xff, 0xb0, 0x20], title: 'krut-tui is paused. Click to stop.' },
};

export type TrayState = keyof typeof LOOKS;

/** ARGB, a byte at a time. */
const dot = (colour: number[]): number[] =>
  Array.from({ length: SIDE * SIDE }, (_, i) => {
    const distance = Math.hypot((i % SIDE) + 0.5 - SIDE / 2, Math.floor(i / SIDE) + 0.5 - SIDE / 2);
    const opacity = Math.max(0, Math.min(1, RADIUS + 0.5 - distance));
    // Some trays take the colours to be multiplied by the opacity already.
    return [255, ...colour].map((value) => Math.round(value * opacity));
  }).flat();

export async function hasTray(): Promise<boolean> {
  try {
    const bus = new Bus([]);
    return await bus.hasOwner(WATCHER).finally(() => bus.close());
  } catch {
    return false;
  }
}

export class TrayIcon {
  readonly #bus = new Bus([`type=signal,member=NameOwnerChanged,arg0=${WATCHER}`]);
  #state: TrayState = 'recording';

  /** Throws if there is no session bus. */
  constructor(onClick: () => void) {
    const name = `${ITEM.interface}-${process.pid}-1`;
    const register = (): void =>
      void this.#bus.send(
        {
          name: WATCHER,
          path: '/StatusNotifierWatcher',
          interface: WATCHER,
          member: 'RegisterStatusNotifierItem',
        },
        [name],
      );
    this.#bus.listen({
      // A bar that restarts has forgotten its items.
      signal: (member, [, , newOwner]) => void (member === 'NameOwnerChanged' && newOwner && register()),
      call: (member, [, property]) => {
        if (member === 'GetAll') return [this.#properties];
        if (member === 'Activate') return (setImmediate(onClick), []);
        const value = member === 'Get' ? this.#properties[String(property)] : undefined;
        return value === undefined ? undefined : [new Typed('v', value)];
      },
    });
    this.#bus.send(busMethod('RequestName'), [name, 0]);
    register();
  }

  show(state: TrayState): void {
    if (this.#state === (this.#state = state)) return;
    for (const member of ['NewIcon', 'NewTitle']) this.#bus.emit({ ...ITEM, member });
  }

  close(): void {
    this.#bus.close();
  }

  get #properties(): Dictionary {
    const { colour, title } = LOOKS[this.#state];
    const IconPixmap = new Typed('a(iiay)', [[SIDE, SIDE, dot(colour)]]);
    return {
      Id: 'krut-tui',
      Category: 'ApplicationStatus',
      Status: 'Active',
      Title: title,
      ItemIsMenu: false,
      IconPixmap,
    };
  }
}
