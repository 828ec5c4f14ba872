import koffi from 'koffi';
import { KrutError } from '../../../messages/errors.js';
import { quoted } from '../../../messages/text.js';
import { copyOf, libc, waitReadable } from '../../system/native/libc.js';
import { addressOf, lazy, loadLibrary, type Pointer } from '../../system/native/library.js';
import type { WaitLimit } from '../screen.js';
import { parseSetup, type ScreenSetup } from './setup.js';
import { encodeRequest, GENERIC_EVENT, pair, type Request } from './wire.js';

const GET_INPUT_FOCUS = 43;
const QUERY_EXTENSION = 98;
const CHECKED = 1;
const PACKET_BYTES = 32;
/** How often a wait for the server checks `isWaitOver`. */
const WAIT_SLICE_MS = 50;
const DEFAULT_TIMEOUT_MS = 5000;

/**
 * Requests are built here and sent through libxcb's own transport, so no extension library, such as the
 * seldom installed libxcb-damage, is needed.
 */
const xcb = lazy(() => {
  const bind = loadLibrary('libxcb.so.1', 'libxcb1');
  return {
    connect: bind<(display: string, screen: Pointer) => bigint>('void *xcb_connect(const char *, void *)'),
    disconnect: bind<(link: bigint) => void>('void xcb_disconnect(void *)'),
    hasError: bind<(link: bigint) => number>('int xcb_connection_has_error(void *)'),
    setup: bind<(link: bigint) => bigint>('void *xcb_get_setup(void *)'),
    fileDescriptor: bind<(link: bigint) => number>('int xcb_get_file_descriptor(void *)'),
    generateId: bind<(link: bigint) => number>('uint32_t xcb_generate_id(void *)'),
    flush: bind<(link: bigint) => number>('int xcb_flush(void *)'),
    send: bind<
      (link: bigint, flags: number, vector: bigint, kind: Pointer, fdCount: number, fds: Pointer) => number
    >('unsigned int xcb_send_request_with_fds(void *, int, void *, void *, unsigned int, void *)'),
    pollForReply: bind<(link: bigint, cookie: number, reply: Pointer, error: Pointer) => number>(
      'int xcb_poll_for_reply(void *, unsigned int, void *, void *)',
    ),
    pollForQueuedEvent: bind<(link: bigint) => bigint | null>('void *xcb_poll_for_queued_event(void *)'),
    pollForEvent: bind<(link: bigint) => bigint | null>('void *xcb_poll_for_event(void *)'),
  };
});

export interface Extension {
  opcode: number;
  firstEvent: number;
}

/** An X protocol error. These are routine where a window can vanish or the screen can shrink. */
export class XRequestError extends Error {
  constructor(readonly errorNumber: number) {
    super(`The X server refused a request with error ${errorNumber}.`);
  }
}

/** Runs `requests`, and returns undefined if one of them gets an X error. */
export function unlessRefused<T>(requests: () => T): T | undefined {
  try {
    return requests();
  } catch (error) {
    if (error instanceof XRequestError) return undefined;
    throw error;
  }
}

/** A connection to the display in DISPLAY, for use by one thread. */
export class XConnection {
  readonly screen: ScreenSetup;
  readonly fd: number;
  readonly #link: bigint;
  readonly #isWaitOver: WaitLimit;
  readonly #request = Buffer.allocUnsafeSlow(65536);
  /** Three iovecs: libxcb uses the two before the one that it is given. */
  readonly #vector = new BigUint64Array(6);
  readonly #addresses = { request: addressOf(this.#request), vector: addressOf(this.#vector) + 32n };
  /** An xcb_protocol_request_t for a single iovec. */
  readonly #kind = Buffer.alloc(24).fill(1, 0, 1);
  readonly #reply = new BigUint64Array(1);
  readonly #error = new BigUint64Array(1);
  #closed = false;

  constructor(isWaitOver: WaitLimit = (waitedMs) => waitedMs > DEFAULT_TIMEOUT_MS) {
    const display = process.env.DISPLAY;
    if (!display) {
      throw new KrutError(
        'There is no display: DISPLAY is not set. Run this on a desktop, or try --source demo.',
        'no-display',
      );
    }
    const screenNumber = new Int32Array(1);
    this.#link = xcb().connect(display, screenNumber);
    if (xcb().hasError(this.#link)) {
      this.close();
      const remedy = 'Check DISPLAY and XAUTHORITY, or try --source demo.';
      throw new KrutError(`The X display ${quoted(display)} cannot be opened. ${remedy}`, 'no-display');
    }
    const setup = xcb().setup(this.#link);
    this.screen = parseSetup(copyOf(setup, 8 + 4 * koffi.decode.uint16(setup + 6n)), screenNumber[0]!);
    this.fd = xcb().fileDescriptor(this.#link);
    this.#isWaitOver = isWaitOver;
  }

  /** Opens a connection for the length of `work`. */
  static use<T>(work: (x: XConnection) => T): T {
    const x = new XConnection();
    try {
      return work(x);
    } finally {
      x.close();
    }
  }

  /** A second connection to the same display, with events of its own. */
  another(): XConnection {
    return new XConnection(this.#isWaitOver);
  }

  newId(): number {
    return xcb().generateId(this.#link);
  }

  /** Undefined if the server lacks it. Most extensions must be told the version that the client speaks. */
  extension(
    name: string,
    versionRequest?: Omit<Request, 'opcode'>,
  ): (Extension & { version: Buffer }) | undefined {
    const reply = this.request({ opcode: QUERY_EXTENSION, body: [pair(name.length, 0), Buffer.from(name)] });
    if (!reply[8]) return undefined;
    const opcode = reply[9]!;
    const version = unlessRefused(() => this.request({ opcode, body: [], ...versionRequest }));
    return version && { opcode, firstEvent: reply[10]!, version };
  }

  /** Queues a request that has no reply. X errors are ignored. */
  send(request: Request): void {
    this.#enqueue(request, { hasReply: false, flags: 0 });
  }

  /** Sends a request that has no reply, and throws on an X error. `fd` is passed along and then closed. */
  sendChecked(request: Request, fd?: number): void {
    const cookie = this.#enqueue(request, { hasReply: false, flags: CHECKED, fd });
    this.sync();
    this.#await(cookie);
  }

  /** Queues a request, so that several can share one round trip. Its reply must be collected. */
  begin(request: Request): number {
    return this.#enqueue(request, { hasReply: true, flags: CHECKED });
  }

  /** Waits for a reply. With `bulk`, all after its first 32 bytes goes there. */
  collect(cookie: number, bulk?: Uint8Array): Buffer {
    const reply = this.#await(cookie);
    const extra = 4 * koffi.decode.uint32(reply + 4n);
    if (bulk) libc().memcpy(bulk, reply + BigInt(PACKET_BYTES), Math.min(extra, bulk.length));
    const bytes = copyOf(reply, PACKET_BYTES + (bulk ? 0 : extra));
    libc().free(reply);
    return bytes;
  }

  request(request: Request): Buffer {
    return this.collect(this.begin(request));
  }

  /** Returns once the server has done all that was sent, and all events from before have arrived. */
  sync(): void {
    this.request({ opcode: GET_INPUT_FOCUS, body: [] });
  }

  /** The events that have arrived. It never waits. Just after a reply, `queuedOnly` saves asking the socket again. */
  events(queuedOnly = false): Buffer[] {
    const next = queuedOnly ? xcb().pollForQueuedEvent : xcb().pollForEvent;
    const events: Buffer[] = [];
    for (let event; (event = next(this.#link)); libc().free(event)) {
      const isGeneric = koffi.decode.uint8(event) === GENERIC_EVENT;
      // libxcb puts four bytes of its own before the rest of a long event.
      events.push(copyOf(event, PACKET_BYTES + (isGeneric ? 4 + 4 * koffi.decode.uint32(event + 4n) : 0)));
    }
    this.#checkAlive();
    return events;
  }

  flush(): void {
    xcb().flush(this.#link);
  }

  close(): void {
    if (!this.#closed) xcb().disconnect(this.#link);
    this.#closed = true;
  }

  #enqueue(
    request: Request,
    { hasReply, flags, fd }: { hasReply: boolean; flags: number; fd?: number },
  ): number {
    this.#vector[4] = this.#addresses.request;
    this.#vector[5] = BigInt(encodeRequest(request, this.#request));
    this.#kind[16] = request.opcode;
    this.#kind[17] = Number(!hasReply);
    const fds = fd === undefined ? null : Int32Array.of(fd);
    return xcb().send(this.#link, flags, this.#addresses.vector, this.#kind, fds ? 1 : 0, fds);
  }

  #await(cookie: number): bigint {
    this.flush();
    const started = performance.now();
    while (!xcb().pollForReply(this.#link, cookie, this.#reply, this.#error)) {
      const waitedMs = performance.now() - started;
      if (waitedMs > WAIT_SLICE_MS && this.#isWaitOver(waitedMs)) {
        throw new KrutError('The X server has stopped answering. Check that the desktop is not frozen.');
      }
      waitReadable(this.fd, WAIT_SLICE_MS);
    }
    const error = this.#error[0]!;
    if (error) {
      const errorNumber = koffi.decode.uint8(error + 1n);
      libc().free(error);
      throw new XRequestError(errorNumber);
    }
    if (!this.#reply[0]) this.#checkAlive();
    return this.#reply[0]!;
  }

  #checkAlive(): void {
    if (xcb().hasError(this.#link)) {
      throw new KrutError(
        'The X server went away, as it does when the desktop session ends. Record again once it is back.',
      );
    }
  }
}
