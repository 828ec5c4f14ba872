import type { Argument, Dictionary } from './bus-values.js';
import { Bus, BusError, busMethod } from './bus.js';

const PORTAL = { name: 'org.freedesktop.portal.Desktop', path: '/org/freedesktop/portal/desktop' };

export type Results = Record<string, unknown>;

export const RESPONSE = { granted: 0, cancelled: 1 };

/** A connection to one interface of xdg-desktop-portal. Its dialogs and sessions end with the connection. */
export class PortalBus extends Bus {
  readonly #interface: string;
  #requests = 0;

  /** `name` is such as `ScreenCast`. */
  constructor(name: string) {
    super([
      ...['Request', 'Session', name].map((each) => `type=signal,interface=org.freedesktop.portal.${each}`),
      `type=signal,member=NameOwnerChanged,arg0=${PORTAL.name}`,
    ]);
    this.#interface = `org.freedesktop.portal.${name}`;
  }

  get hasDied(): boolean {
    const [, , newOwner] = this.lastSignal(busMethod('').path, 'NameOwnerChanged') ?? [];
    return newOwner === '';
  }

  async properties(signal?: AbortSignal): Promise<Results> {
    return (
      await this.invoke('GetAll', [this.#interface], signal, 'org.freedesktop.DBus.Properties')
    )[0] as Results;
  }

  invoke(
    member: string,
    values: Argument[],
    signal?: AbortSignal,
    face = this.#interface,
  ): Promise<unknown[]> {
    return this.call({ ...PORTAL, interface: face, member }, values, signal);
  }

  /** Calls a method and waits for its Request's `Response` signal. */
  async request(
    member: string,
    values: Argument[],
    options: Dictionary,
    signal?: AbortSignal,
  ): Promise<[response: number, results: Results]> {
    const all = [...values, { ...options, handle_token: `krut${++this.#requests}` }];
    const [path] = (await this.invoke(member, all, signal)) as [string];
    return this.until(() => {
      if (this.hasDied) throw new BusError('it has quit');
      return this.lastSignal(path, 'Response') as [number, Results] | undefined;
    }, signal);
  }
}
