/* ext-image-copy-capture-v1, with an output or a window as its ext-image-capture-source-v1. */
import type { Size } from '../../../screen-data/geometry.js';
import { isTransform } from '../transform.js';
import type { WaylandConnection } from './connection.js';
import type { CopiedFrame, CopyProtocol, CopySession, FrameListener } from './copy-protocol.js';
import { packedFormat, type BufferFormat } from './shm-formats.js';

export const MANAGER = 'ext_image_copy_capture_manager_v1';
export const OUTPUT_SOURCES = 'ext_output_image_capture_source_manager_v1';
const CREATE_SOURCE = 0;
export const SOURCE_DESTROY = 0;
const CREATE_SESSION = 0;
const PAINT_CURSORS = 1;
const SESSION_REQUESTS = { createFrame: 0, destroy: 1 };
const SESSION_EVENTS = { bufferSize: 0, shmFormat: 1, done: 4, stopped: 5 };
const FRAME_REQUESTS = { destroy: 0, attachBuffer: 1, damageBuffer: 2, capture: 3 };
const FRAME_EVENTS = { transform: 0, damage: 1, ready: 3, failed: 4 };

/** Its `id` must go in the next request, which is the one that makes it. */
export class ImageCopySession implements CopySession {
  readonly id: number;
  #size: Size = { width: 0, height: 0 };
  /** Undefined until the compositor has told its buffer constraints. */
  #offers: BufferFormat[] | undefined;
  #isFrameWanted = false;
  #frame: number | undefined;

  constructor(
    private readonly wayland: WaylandConnection,
    private readonly listener: FrameListener,
    /** It is destroyed along with the session. */
    private readonly source?: number,
  ) {
    const codes: number[] = [];
    this.id = wayland.newObject({
      [SESSION_EVENTS.bufferSize]: (args) => (this.#size = { width: args.uint(), height: args.uint() }),
      [SESSION_EVENTS.shmFormat]: (args) => codes.push(args.uint()),
      [SESSION_EVENTS.done]: () => {
        const offers = codes.splice(0).map((code) => packedFormat(code, this.#size));
        // An output that is switched off has no size until it is on again.
        this.#offers = this.#size.width * this.#size.height > 0 ? offers : undefined;
        if (this.#isFrameWanted) this.requestFrame();
        listener.resized?.(this.#size);
      },
      [SESSION_EVENTS.stopped]: () => listener.stopped(),
    });
  }

  requestFrame(): void {
    const { wayland, listener } = this;
    this.#isFrameWanted = !this.#offers;
    if (!this.#offers) return;
    const buffer = listener.bufferFor(this.#offers);
    const copied: CopiedFrame = { transform: 0, damage: [] };
    const frame = (this.#frame = wayland.newObject({
      [FRAME_EVENTS.transform]: (args) => {
        const transform = args.uint();
        if (isTransform(transform)) copied.transform = transform;
      },
      [FRAME_EVENTS.damage]: (args) => copied.damage.push(args.rect()),
      [FRAME_EVENTS.ready]: () => {
        this.#destroyFrame();
        listener.ready(copied);
      },
      [FRAME_EVENTS.failed]: () => {
        this.#destroyFrame();
        listener.failed();
      },
    }));
    wayland.send(this.id, SESSION_REQUESTS.createFrame, [frame]);
    wayland.send(frame, FRAME_REQUESTS.attachBuffer, [buffer]);
    // The buffer missed the last frame, and masks were drawn in it. wlroots fills shared memory whole in any case.
    wayland.send(frame, FRAME_REQUESTS.damageBuffer, [0, 0, this.#size.width, this.#size.height]);
    wayland.send(frame, FRAME_REQUESTS.capture, []);
  }

  close(): void {
    this.#destroyFrame();
    this.wayland.destroy(this.id, SESSION_REQUESTS.destroy);
    if (this.source) this.wayland.destroy(this.source, SOURCE_DESTROY);
  }

  #destroyFrame(): void {
    if (this.#frame !== undefined) this.wayland.destroy(this.#frame, FRAME_REQUESTS.destroy);
    this.#frame = undefined;
  }
}

/** `subject` is an output or a window's handle, whichever `sources` is the manager for. */
export function createSource(wayland: WaylandConnection, sources: number, subject: number): number {
  const source = wayland.newObject();
  wayland.send(sources, CREATE_SOURCE, [source, subject]);
  return source;
}

/** `sourcesName` is the interface that makes sources of the things to be copied. */
export function bindImageCopy(wayland: WaylandConnection, sourcesName: string) {
  const manager = wayland.bind(wayland.find(MANAGER)!, 1);
  const sources = wayland.bind(wayland.find(sourcesName)!, 1);
  return ({ id }: { id: number }, hasCursor: boolean, listener: FrameListener): CopySession => {
    const source = createSource(wayland, sources, id);
    const session = new ImageCopySession(wayland, listener, source);
    wayland.send(manager, CREATE_SESSION, [session.id, source, hasCursor ? PAINT_CURSORS : 0]);
    return session;
  };
}

export const imageCopyCapture: CopyProtocol = {
  name: 'ext-image-copy-capture',
  isOffered: (wayland) => [MANAGER, OUTPUT_SOURCES].every((name) => wayland.find(name)),
  bind: (wayland) => bindImageCopy(wayland, OUTPUT_SOURCES),
};
