import koffi from 'koffi';
import { lazy } from '../../system/native/library.js';
import { pulse } from './libpulse.js';
import type { PulseServer } from './server.js';
import { SourceQuery, type PulseList } from './source-query.js';

/** Bits of pa_subscription_mask_t. A change of default is an event of the server. */
const DEVICE_EVENTS = 0x03;
const SERVER_EVENTS = 0x80;

const eventCallback = lazy(() => koffi.pointer(koffi.proto('void', ['void *', 'int', 'uint32_t', 'void *'])));

/** Lists a ready server's sources at first, and again whenever they, the sinks or the defaults change. */
export class SourceWatcher {
  readonly #callback = koffi.register(() => this.refresh(), eventCallback());
  #query: SourceQuery | undefined;
  #isStale = true;

  constructor(private readonly server: PulseServer) {
    pulse().onEvent(server.context, this.#callback, null);
    const operation = pulse().subscribe(server.context, DEVICE_EVENTS | SERVER_EVENTS, null, null);
    if (operation) pulse().operationUnref(operation);
  }

  /** Something has changed since the last list that `poll` returned. */
  get isOutdated(): boolean {
    return this.#isStale || this.#query !== undefined;
  }

  refresh(): void {
    this.#isStale = true;
  }

  /** Returns each new list once. It never waits. */
  poll(): PulseList | undefined {
    if (this.#query?.state === 'connecting') return undefined;
    const list = this.#query?.state === 'ready' ? this.#query.list : undefined;
    this.#query?.close();
    this.#query = this.#isStale ? new SourceQuery(this.server) : undefined;
    this.#isStale = false;
    return list;
  }

  close(): void {
    this.#query?.close();
    pulse().onEvent(this.server.context, null, null);
    koffi.unregister(this.#callback);
  }
}
