/* The pointer's place and picture, from the cursor sessions of ext-image-copy-capture-v1. */
import { KrutError } from '../../../messages/errors.js';
import type { Point } from '../../../screen-data/geometry.js';
import type { CursorShape } from '../../../screen-data/pixels.js';
import { copyPixels, type PixelLayout } from '../pixel-layout.js';
import { uprightShape, type Transform } from '../transform.js';
import type { CompositorClient } from './client.js';
import type { WaylandConnection } from './connection.js';
import {
  createSource,
  imageCopyCapture,
  ImageCopySession,
  MANAGER,
  OUTPUT_SOURCES,
  SOURCE_DESTROY,
} from './image-copy-capture.js';
import type { PlacedOutput } from './layout.js';
import type { ShmBuffer } from './shm-buffer.js';
import { bestFormat, formatName } from './shm-formats.js';

const [SEAT_HAS_POINTER, GET_POINTER] = [1, 0];
const CREATE_CURSOR_SESSION = 1;
const CURSOR_REQUESTS = { destroy: 0, getCaptureSession: 1 };
const CURSOR_EVENTS = { enter: 0, leave: 1, position: 2, hotspot: 3 };
/** In another format the picture is left out, and a plain arrow is drawn. */
const WITH_ALPHA: Partial<Record<string, PixelLayout>> = { AR24: 'BGRA', AB24: 'RGBA' };

/** Undefined unless the compositor has cursor sessions, and a seat with a pointer. */
export function seatWithPointer(wayland: WaylandConnection): number | undefined {
  const global = imageCopyCapture.isOffered(wayland) && wayland.find('wl_seat');
  if (!global) return undefined;
  let capabilities = 0;
  const seat = wayland.bind(global, 1, [(args) => (capabilities = args.uint())]);
  wayland.roundTrip();
  return capabilities & SEAT_HAS_POINTER ? seat : undefined;
}

function shapeIn(
  { bytes, format }: ShmBuffer,
  hotspot: Point,
  transform: Transform,
): CursorShape | undefined {
  const { width, height, stride } = format;
  const layout = WITH_ALPHA[formatName(format.code)];
  if (!layout) return undefined;
  const pixels = new Uint32Array(width * height);
  copyPixels({ bytes, layout, stride }, { x: 0, y: 0, width, height }, pixels, 0, width);
  return uprightShape({ width, height, hotspot, pixels }, transform);
}

export class CursorWatch {
  readonly pointer: { position: Point | undefined; shape?: CursorShape } = { position: undefined };
  /** The reader clears it. */
  hasChanged = false;
  readonly #bound: { manager: number; sources: number; pointer: number };
  #closers: (() => void)[] = [];
  /** The output that the pointer is on. */
  #current: PlacedOutput | undefined;

  constructor(
    private readonly client: CompositorClient,
    seat: number,
  ) {
    const { wayland } = client;
    const [manager = 0, sources = 0] = [MANAGER, OUTPUT_SOURCES].map((name) =>
      wayland.bind(wayland.find(name)!, 1),
    );
    this.#bound = { manager, sources, pointer: wayland.newObject() };
    wayland.send(seat, GET_POINTER, [this.#bound.pointer]);
  }

  /** In place of those that were watched before. */
  watch(outputs: readonly PlacedOutput[]): void {
    for (const close of this.#closers) close();
    this.#update({ position: undefined });
    this.#closers = outputs.map((output) => this.#open(output));
  }

  #update(changes: Partial<CursorWatch['pointer']>): void {
    Object.assign(this.pointer, changes);
    this.hasChanged = true;
  }

  /** Returns a function that closes it. */
  #open(output: PlacedOutput): () => void {
    const { wayland } = this.client;
    const source = createSource(wayland, this.#bound.sources, output.id);
    let [hotspot, isCopying] = [{ x: 0, y: 0 }, false];
    let buffer: ShmBuffer | undefined;
    let shape: CursorShape | undefined;
    const copyPicture = (): void => {
      if (!isCopying) pictures.requestFrame();
      isCopying = true;
    };
    const session = wayland.newObject({
      [CURSOR_EVENTS.enter]: () => {
        this.#current = output;
        this.#update({ shape });
        copyPicture();
      },
      [CURSOR_EVENTS.leave]: () => this.#current === output && this.#update({ position: undefined }),
      [CURSOR_EVENTS.position]: (args) =>
        this.#update({ position: { x: output.rect.x + args.int(), y: output.rect.y + args.int() } }),
      [CURSOR_EVENTS.hotspot]: (args) => (hotspot = { x: args.int(), y: args.int() }),
    });
    wayland.send(this.#bound.manager, CREATE_CURSOR_SESSION, [session, source, this.#bound.pointer]);
    const pictures: ImageCopySession = new ImageCopySession(wayland, {
      bufferFor: (offers) => {
        const format = offers.find(({ code }) => WITH_ALPHA[formatName(code)]) ?? bestFormat(offers);
        if (!format)
          throw new KrutError(
            'The compositor offers the pointer in no pixel format that can be read. Record without following, zoom and cursor styles.',
          );
        if (JSON.stringify(format) !== JSON.stringify(buffer?.format)) {
          buffer?.release();
          buffer = this.client.createBuffer(format);
        }
        return buffer!.id;
      },
      ready: ({ transform }) => {
        shape = shapeIn(buffer!, hotspot, transform);
        if (this.#current === output) this.#update({ shape });
        pictures.requestFrame();
      },
      // It is tried again when the pointer comes back, or its picture has another size.
      failed: () => void (isCopying = false),
      resized: () => void (this.#current === output && !isCopying && copyPicture()),
      stopped() {},
    });
    wayland.send(session, CURSOR_REQUESTS.getCaptureSession, [pictures.id]);
    return () => {
      pictures.close();
      buffer?.release();
      wayland.destroy(session, CURSOR_REQUESTS.destroy);
      wayland.destroy(source, SOURCE_DESTROY);
    };
  }
}
