import koffi from 'koffi';
import { KrutError } from '../../../messages/errors.js';
import { copyOf, duplicateFd, libc } from '../../system/native/libc.js';
import { addressOf } from '../../system/native/library.js';
import { BufferMaps } from './buffer-maps.js';
import { controlOf, pipewire, pointerAt, registryOf } from './libpipewire.js';
import { readBuffer, type StreamBuffer } from './stream-buffer.js';
import { offeredFormats, PARAM, parseFormat, bufferParams, type VideoFormat } from './stream-params.js';

const INPUT = 0;
/** Connect, and never move to another node. */
const FLAGS = 1 | 128;
const UNCONNECTED = 0;
/** Field indices in struct pw_stream_events. */
const EVENT = { paramChanged: 5, addBuffer: 6, removeBuffer: 7 };
/** In struct pw_registry_events. */
const GLOBAL_REMOVE = 2;

const listOf = (pods: readonly Uint32Array[]): BigUint64Array => BigUint64Array.from(pods, addressOf);

/** One PipeWire video stream on one thread. Its loop is iterated only inside `drain`. */
export class VideoStream {
  /** Readable when `drain` has work. */
  readonly fd: number;
  readonly #stream: bigint;
  readonly #control: ReturnType<typeof controlOf>;
  readonly #cleanups: (() => unknown)[] = [];
  /** libpipewire keeps pointers to these, so they must outlive the stream. */
  readonly #listener = { hook: new BigUint64Array(12), events: new BigUint64Array(12) };
  readonly #registryListener = { hook: new BigUint64Array(12), events: new BigUint64Array(3) };
  readonly #wanted = bufferParams();
  readonly #offered: Uint32Array[];
  readonly #maps = new BufferMaps();
  readonly #buffers = new Set<bigint>();
  #isNodeGone = false;
  #hadBuffer = false;
  #format: VideoFormat | undefined;

  /** Takes ownership of the descriptor `remote`. After `onUnmap` the pixels of earlier buffers must not be read. */
  constructor(remote: number, node: number, maxFps: number, onUnmap: () => void) {
    const pw = pipewire();
    const keep = (handle: bigint | null, destroy?: (handle: bigint) => void): bigint => {
      if (handle && destroy) this.#cleanups.push(() => destroy(handle));
      if (handle) return handle;
      this.close();
      throw new KrutError("PipeWire's client library does not start. Install the package pipewire again.");
    };
    this.#cleanups.push(() => libc().close(remote));
    const loop = keep(pw.loopNew(null), pw.loopDestroy);
    this.#control = controlOf(loop);
    this.fd = this.#control.fd;
    this.#control.enter();
    this.#cleanups.push(this.#control.leave);
    // module-rt is meant for audio, and would give real-time priority to this thread, which also encodes.
    const context = keep(pw.contextNew(loop, pw.properties('module.rt=false'), 0), pw.contextDestroy);
    const core = keep(pw.connect(context, duplicateFd(remote), null, 0));
    this.#watchNode(keep(registryOf(core)), node);
    const role = pw.properties('media.type=Video media.category=Capture media.role=Screen');
    this.#stream = keep(pw.streamNew(core, 'krut-tui', role), pw.streamDestroy);
    this.#listen(onUnmap);
    this.#offered = [offeredFormats(maxFps)];
    pw.streamConnect(this.#stream, INPUT, node, FLAGS, listOf(this.#offered), 1);
  }

  /** Its node is gone, or PipeWire is. */
  get isEnded(): boolean {
    return this.#isNodeGone || pipewire().state(this.#stream, null) <= UNCONNECTED;
  }

  get hasFormat(): boolean {
    return this.#format !== undefined;
  }

  /** PipeWire ends a stream whose ends agree on no format, or on no kind of buffer. */
  get hasNoCommonFormat(): boolean {
    return !this.#hadBuffer && !this.#isNodeGone && this.isEnded;
  }

  /** Passes the queued buffers, if any, to `take`, oldest first, with a way to read all the stream's buffers. */
  drain(take: (buffers: StreamBuffer[], readAll: () => StreamBuffer[]) => void): void {
    const pw = pipewire();
    while (this.#control.iterate() > 0);
    const held: bigint[] = [];
    for (let buffer; (buffer = pw.dequeue(this.#stream));) held.push(buffer);
    const format = this.#format;
    if (format) {
      const read = (buffer: bigint): StreamBuffer => readBuffer(pointerAt(buffer), format, this.#maps);
      take(held.map(read), () => [...this.#buffers].map(read));
    }
    for (const buffer of held) pw.queue(this.#stream, buffer);
  }

  close(): void {
    for (const cleanUp of this.#cleanups.splice(0).reverse()) cleanUp();
  }

  /** WirePlumber 0.4 ends a stream whose node has gone, but 0.5 only leaves it unlinked. */
  #watchNode(registry: bigint, node: number): void {
    const pw = pipewire();
    const { hook, events } = this.#registryListener;
    const onRemove = (_data: unknown, id: number): void => void (this.#isNodeGone ||= id === node);
    events[GLOBAL_REMOVE] = koffi.register(onRemove, pw.idCallback);
    this.#cleanups.unshift(() => koffi.unregister(events[GLOBAL_REMOVE]!));
    pw.listenToProxy(registry, hook, events, null);
  }

  #listen(onUnmap: () => void): void {
    const pw = pipewire();
    const { hook, events } = this.#listener;
    const onParam = (_data: unknown, id: number, pod: bigint | null): void => {
      if (id !== PARAM.format) return;
      const bytes = pod && copyOf(pod, 8 + koffi.decode.uint32(pod));
      this.#format = bytes
        ? parseFormat(new Uint32Array(Uint8Array.from(bytes).buffer, 0, bytes.length >> 2))
        : undefined;
      if (this.#format) pw.updateParams(this.#stream, listOf(this.#wanted), this.#wanted.length);
    };
    events[EVENT.paramChanged] = koffi.register(onParam, pw.paramCallback);
    const onAdd = (_data: unknown, buffer: bigint): void => {
      this.#buffers.add(buffer);
      this.#hadBuffer = true;
    };
    events[EVENT.addBuffer] = koffi.register(onAdd, pw.bufferCallback);
    const onRemove = (_data: unknown, buffer: bigint): void => {
      this.#buffers.delete(buffer);
      onUnmap();
      this.#maps.release();
    };
    events[EVENT.removeBuffer] = koffi.register(onRemove, pw.bufferCallback);
    // Unregister the callbacks last, since destroying the stream calls them.
    this.#cleanups.unshift(() => Object.values(EVENT).forEach((at) => koffi.unregister(events[at]!)));
    pw.listen(this.#stream, hook, events, null);
  }
}
