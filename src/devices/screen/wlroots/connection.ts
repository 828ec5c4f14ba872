import { isAbsolute, join } from 'node:path';
import { KrutError } from '../../../messages/errors.js';
import { printable } from '../../../messages/text.js';
import { monotonicMs } from '../../system/native/monotonic.js';
import type { WaitLimit } from '../screen.js';
import { connectSocket, type Socket } from './socket.js';
import { encodeMessage, splitMessages, type WireArgument, type ArgumentReader } from './wire.js';

const DISPLAY = 1;
const DISPLAY_REQUESTS = { sync: 0, getRegistry: 1 };
const DISPLAY_EVENTS = { error: 0, deleteId: 1 };
const REGISTRY_BIND = 0;
const REGISTRY_EVENTS = { global: 0, globalRemove: 1 };
/** How often a wait asks whether it is over. */
const POLL_MS = 10;
const CLOSED = 'The compositor closed the connection';

/** An object's event handlers, by opcode. */
export type Listener = Partial<Record<number, (args: ArgumentReader) => void>>;

/** Something that the compositor offers. */
export interface Global {
  name: number;
  interface: string;
  version: number;
}

/** The socket of the compositor that the environment names. */
export function openDisplay(): Socket {
  const name = process.env.WAYLAND_DISPLAY || 'wayland-0';
  const path = isAbsolute(name) ? name : join(process.env.XDG_RUNTIME_DIR || '/', name);
  const socket = connectSocket(path);
  if (socket) return socket;
  throw new KrutError(
    `No Wayland compositor answers at ${printable(path)}. Run this inside the desktop, or check WAYLAND_DISPLAY and XDG_RUNTIME_DIR.`,
    'no-display',
  );
}

/** A Wayland client. Events are handled only inside `dispatch` and the waits. */
export class WaylandConnection {
  readonly globals = new Map<number, Global>();
  /** How often a global has come or gone. */
  globalChanges = 0;
  /** Set once the connection has ended: the reason, as a sentence without its full stop. */
  lost: string | undefined;
  readonly #listeners = new Map<number, Listener>();
  readonly #freeIds: number[] = [];
  readonly #unsent: Buffer[] = [];
  readonly #registry: number;
  #lastId = DISPLAY;
  #unread: Buffer = Buffer.alloc(0);

  /** It has no globals until the first `roundTrip`. */
  constructor(
    readonly socket: Socket,
    private readonly isWaitOver: WaitLimit,
  ) {
    this.#listeners.set(DISPLAY, {
      [DISPLAY_EVENTS.error]: (args) => {
        const [object, code, text] = [args.uint(), args.uint(), printable(args.string())];
        this.lost ??= `The compositor refused a request (object ${object}, error ${code}: ${text})`;
      },
      [DISPLAY_EVENTS.deleteId]: (args) => this.#freeIds.push(args.uint()),
    });
    this.#registry = this.newObject({
      [REGISTRY_EVENTS.global]: (args) => {
        const name = args.uint();
        this.globals.set(name, { name, interface: args.string(), version: args.uint() });
        this.globalChanges++;
      },
      [REGISTRY_EVENTS.globalRemove]: (args) => {
        this.globals.delete(args.uint());
        this.globalChanges++;
      },
    });
    this.send(DISPLAY, DISPLAY_REQUESTS.getRegistry, [this.#registry]);
  }

  /** The compositor wants new ids in order, so the request that makes the object must be the next one sent. */
  newObject(listener: Listener = {}): number {
    const id = this.#freeIds.pop() ?? ++this.#lastId;
    this.#listeners.set(id, listener);
    return id;
  }

  /** For an object that the compositor has made. */
  listen(object: number, listener: Listener): void {
    this.#listeners.set(object, listener);
  }

  /** Events that are still on their way to the object are dropped. */
  destroy(object: number, opcode: number): void {
    this.#listeners.delete(object);
    this.send(object, opcode, []);
  }

  /** Requests wait for the next `dispatch` or wait, since each write wakes the compositor. A descriptor goes at once. */
  send(object: number, opcode: number, args: readonly WireArgument[], passedFd?: number): void {
    this.#unsent.push(encodeMessage(object, opcode, args));
    if (passedFd !== undefined) this.flush(passedFd);
  }

  flush(passedFd?: number): void {
    if (this.#unsent.length === 0) return;
    const bytes = Buffer.concat(this.#unsent.splice(0));
    if (!this.lost && !this.socket.send(bytes, passedFd)) this.lost = CLOSED;
  }

  find(wanted: string): Global | undefined {
    return [...this.globals.values()].find((global) => global.interface === wanted);
  }

  bind(global: Global, maxVersion: number, listener?: Listener): number {
    const [id, version] = [this.newObject(listener), Math.min(global.version, maxVersion)];
    this.send(this.#registry, REGISTRY_BIND, [global.name, global.interface, version, id]);
    return id;
  }

  /** Handles all the events that have arrived. */
  dispatch(): void {
    while (!this.lost) {
      const bytes = this.socket.receive();
      if (bytes?.length === 0) return this.flush();
      const split = bytes && splitMessages(Buffer.concat([this.#unread, bytes]));
      if (!split) return void (this.lost = CLOSED);
      this.#unread = split.rest;
      for (const { object, opcode, args } of split.messages) this.#listeners.get(object)?.[opcode]?.(args);
    }
  }

  /** Returns whether `isDone` came true before the wait was over or the connection ended. */
  waitUntil(isDone: () => boolean, isWaitOver = this.isWaitOver): boolean {
    const sinceMs = monotonicMs();
    this.flush();
    while (!isDone()) {
      if (this.lost) return false;
      // What arrived while this thread had no CPU still counts.
      const isLastTry = isWaitOver(monotonicMs() - sinceMs);
      if (!isLastTry) this.socket.wait(POLL_MS);
      this.dispatch();
      if (isLastTry) return isDone();
    }
    return true;
  }

  /** Returns once the compositor has answered all that was sent. If it does not, the connection is lost. */
  roundTrip(): void {
    let isDone = false;
    this.send(DISPLAY, DISPLAY_REQUESTS.sync, [this.newObject([() => (isDone = true)])]);
    if (!this.waitUntil(() => isDone)) this.lost ??= 'The compositor does not answer';
  }

  throwIfLost(): void {
    if (this.lost) throw new KrutError(`${this.lost}. Check that the desktop is running, and try again.`);
  }
}
