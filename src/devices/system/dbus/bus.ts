import { setTimeout } from 'node:timers/promises';
import koffi from 'koffi';
import { monotonicMs } from '../native/monotonic.js';
import { readArguments, writeArguments, type Argument } from './bus-values.js';
import { dbus } from './libdbus.js';

/** A first call may have to start the portal and its back end. This is the limit that D-Bus itself uses. */
const TIMEOUT_MS = 25_000;
/** Polling starts fast, since most replies come at once, and slows down while a dialog is open. */
const POLL_MS = { first: 2, last: 50 };

const METHOD_CALL = 1;

/** An error from the bus or the peer, with its original message. */
export class BusError extends Error {}

export interface Method {
  name: string;
  path: string;
  interface: string;
  member: string;
}

export interface BusListener {
  signal?(member: string, values: unknown[]): void;
  /** Returns the reply, or undefined if there is no such method. */
  call?(member: string, values: unknown[]): Argument[] | undefined;
}

/** A method of the bus itself. */
export const busMethod = (member: string): Method => ({
  name: 'org.freedesktop.DBus',
  path: '/org/freedesktop/DBus',
  interface: 'org.freedesktop.DBus',
  member,
});

function sessionAddress(): string | undefined {
  const { DBUS_SESSION_BUS_ADDRESS: address, XDG_RUNTIME_DIR: folder } = process.env;
  return address || (folder && `unix:path=${encodeURIComponent(folder)}/bus`);
}

export const systemBusAddress = (): string =>
  process.env.DBUS_SYSTEM_BUS_ADDRESS ?? 'unix:path=/run/dbus/system_bus_socket';

/** A connection to a bus, by default the session's. Nothing is read from it except by `pump`, or after `listen`. */
export class Bus {
  #link: bigint | undefined;
  #listener: BusListener = {};
  #watcher: { close(): void } | undefined;
  readonly #replies = new Map<number, unknown[] | BusError>();
  /** The arguments of the latest signal for each object path and member. */
  readonly #signals = new Map<string, unknown[]>();

  constructor(rules: readonly string[], address = sessionAddress()) {
    this.#link = (address && dbus().open(address, null)) || undefined;
    if (!this.#link || !dbus().register(this.#link, null)) {
      this.close();
      throw new BusError('there is no D-Bus session');
    }
    for (const rule of rules) dbus().addMatch(this.#link, rule, null);
  }

  /** Returns false once the bus is gone. */
  pump(): boolean {
    const link = this.#link;
    if (!link || !dbus().readWrite(link, 0)) return false;
    for (let message; this.#link && (message = dbus().pop(link)); dbus().free(message)) {
      const values = readArguments(message);
      const [serial, error] = [dbus().replySerial(message), dbus().errorName(message)];
      if (serial)
        this.#replies.set(serial, error ? new BusError((values[0] as string | undefined) ?? error) : values);
      else if (dbus().type(message) === METHOD_CALL) this.#answer(message, values);
      else {
        this.#signals.set(`${dbus().path(message)} ${dbus().member(message)}`, values);
        this.#listener.signal?.(dbus().member(message)!, values);
      }
    }
    return true;
  }

  /** From now on the event loop reads the bus. It does not keep the process alive. */
  listen(listener: BusListener): void {
    this.#listener = listener;
    const fd = new Int32Array(1);
    dbus().getFd(this.#link!, fd);
    const watcher = (this.#watcher = koffi.node.poll(
      fd[0]!,
      { readable: true },
      () => this.pump() || this.close(),
    ));
    watcher.unref();
  }

  async hasOwner(name: string): Promise<boolean> {
    return (await this.call(busMethod('NameHasOwner'), [name]))[0] === 1;
  }

  emit({ path, interface: face, member }: Omit<Method, 'name'>): void {
    if (this.#link) this.#post(dbus().newSignal(path, face, member), []);
  }

  lastSignal(path: string, member: string): unknown[] | undefined {
    return this.#signals.get(`${path} ${member}`);
  }

  async until<T>(probe: () => T | undefined, signal?: AbortSignal): Promise<T> {
    for (let pauseMs = POLL_MS.first; ; pauseMs = Math.min(POLL_MS.last, pauseMs * 1.2)) {
      signal?.throwIfAborted();
      if (!this.pump()) throw new BusError('the D-Bus session has ended');
      const found = probe();
      if (found !== undefined) return found;
      await setTimeout(pauseMs);
    }
  }

  /** Calls a method without waiting for its reply. Returns the call's serial number. */
  send(method: Method, values: readonly Argument[]): number {
    if (!this.#link) throw new BusError('the D-Bus session has ended');
    return this.#post(dbus().newCall(method.name, method.path, method.interface, method.member), values);
  }

  async call(method: Method, values: readonly Argument[], signal?: AbortSignal): Promise<unknown[]> {
    const serial = this.send(method, values);
    const deadline = monotonicMs() + TIMEOUT_MS;
    const reply = await this.until(
      () =>
        this.#replies.get(serial) ??
        (monotonicMs() > deadline ? new BusError('it does not answer') : undefined),
      signal,
    );
    this.#replies.delete(serial);
    if (reply instanceof BusError) throw reply;
    return reply;
  }

  close(): void {
    if (!this.#link) return;
    this.#watcher?.close();
    dbus().close(this.#link);
    dbus().unref(this.#link);
    this.#link = undefined;
  }

  #answer(call: bigint, values: unknown[]): void {
    const reply = this.#listener.call?.(dbus().member(call)!, values);
    if (!this.#link) return;
    if (reply) this.#post(dbus().newReply(call), reply);
    else this.#post(dbus().newError(call, 'org.freedesktop.DBus.Error.UnknownMethod', null), []);
  }

  #post(message: bigint, values: readonly Argument[]): number {
    const serial = new Uint32Array(1);
    writeArguments(message, values);
    dbus().send(this.#link!, message, serial);
    dbus().free(message);
    return serial[0]!;
  }
}
