/// <reference lib="es2024.sharedmemory" />
import { KrutError } from '../../../messages/errors.js';
import type { Point, Rect, Size } from '../../../screen-data/geometry.js';
import type { CursorShape } from '../../../screen-data/pixels.js';
import { MAX_SIDE } from './stream-params.js';

/** A reader that is further behind, as after a pause, copies the whole picture. */
const KEPT_CHANGES = 256;
const MAX_SHAPE_PIXELS = 384 * 384;
/** Where each field starts, in 32-bit words. */
const AT = { lock: 0, ended: 1, version: 2, changeCount: 3, layout: 4, hasDamage: 8, position: 9, shape: 12 };
const CHANGES_AT = 17;
const SHAPE_PIXELS_AT = CHANGES_AT + 4 * KEPT_CHANGES;
/** Waits are counted, not timed, so that a suspended process does not take its own lock for abandoned. */
const LOCK_WAIT = { ms: 100, count: 200 };

export interface PictureMemory {
  head: SharedArrayBuffer;
  pixels: SharedArrayBuffer;
}

/** The size of a picture before it is turned upright. */
export interface Layout extends Size {
  /** As the compositor sent it, so perhaps not a valid one. Undefined if it sends none. */
  transform: number | undefined;
}

export const sameLayout = (a: Layout, b: Layout): boolean =>
  a.width === b.width && a.height === b.height && a.transform === b.transform;

/**
 * The newest picture and pointer of a stream, on memory that threads share. The stream thread writes it, and any
 * other may read it. All but `version` and `isEnded` must be used inside `locked`.
 */
export class SharedPicture {
  readonly #words: Int32Array;

  static allocate(): PictureMemory {
    return {
      head: new SharedArrayBuffer(4 * (SHAPE_PIXELS_AT + MAX_SHAPE_PIXELS)),
      // This reserves addresses, not memory.
      pixels: new SharedArrayBuffer(0, { maxByteLength: 4 * MAX_SIDE ** 2 }),
    };
  }

  constructor(private readonly memory: PictureMemory) {
    this.#words = new Int32Array(memory.head);
  }

  locked<T>(work: () => T): T {
    for (let timeouts = 0; Atomics.exchange(this.#words, AT.lock, 1) === 1;) {
      if (Atomics.wait(this.#words, AT.lock, 1, LOCK_WAIT.ms) === 'timed-out') timeouts++;
      if (timeouts > LOCK_WAIT.count) throw new KrutError('The shared screen stopped answering. Try again.');
    }
    try {
      return work();
    } finally {
      Atomics.store(this.#words, AT.lock, 0);
      Atomics.notify(this.#words, AT.lock);
    }
  }

  /** It differs after each change to the picture or the pointer. */
  get version(): number {
    return Atomics.load(this.#words, AT.version);
  }

  get isEnded(): boolean {
    return Atomics.load(this.#words, AT.ended) === 1;
  }

  end(): void {
    Atomics.store(this.#words, AT.ended, 1);
  }

  /** Its size is 0 until the first picture. */
  get layout(): Layout {
    const [width = 0, height = 0, hasTransform, transform] = this.#read(AT.layout, 4);
    return { width, height, transform: hasTransform ? transform : undefined };
  }

  set layout({ width, height, transform }: Layout) {
    const { pixels } = this.memory;
    if (pixels.byteLength < 4 * width * height) pixels.grow(4 * width * height);
    this.#publish(AT.layout, [width, height, Number(transform !== undefined), transform ?? 0]);
  }

  /** BGRX, with no padding between rows. */
  get bytes(): Buffer {
    const { width, height } = this.layout;
    return Buffer.from(this.memory.pixels, 0, 4 * width * height);
  }

  get hasDamage(): boolean {
    return this.#words[AT.hasDamage] === 1;
  }

  set hasDamage(hasDamage: boolean) {
    this.#words[AT.hasDamage] = Number(hasDamage);
  }

  /** It wraps around. */
  get changeCount(): number {
    return this.#words[AT.changeCount]!;
  }

  addChange({ x, y, width, height }: Rect): void {
    this.#publish(changeAt(this.#words[AT.changeCount]!++), [x, y, width, height]);
  }

  /** Undefined if they are too many to have been kept. */
  changesSince(count: number): Rect[] | undefined {
    const length = (this.changeCount - count) >>> 0;
    if (length > KEPT_CHANGES) return undefined;
    return Array.from({ length }, (_, i) => {
      const [x = 0, y = 0, width = 0, height = 0] = this.#read(changeAt(count + i), 4);
      return { x, y, width, height };
    });
  }

  get position(): Point | undefined {
    const [isKnown, x = 0, y = 0] = this.#read(AT.position, 3);
    return isKnown ? { x, y } : undefined;
  }

  set position(point: Point | undefined) {
    const before = this.position;
    if (point?.x !== before?.x || point?.y !== before?.y)
      this.#publish(AT.position, point ? [1, point.x, point.y] : [0]);
  }

  /** How many cursor shapes have come. */
  get shapeCount(): number {
    return this.#words[AT.shape]!;
  }

  get shape(): CursorShape {
    const [, width = 0, height = 0, x = 0, y = 0] = this.#read(AT.shape, 5);
    const pixels = new Uint32Array(this.memory.head, 4 * SHAPE_PIXELS_AT, width * height).slice();
    return { width, height, hotspot: { x, y }, pixels };
  }

  set shape({ width, height, hotspot, pixels }: CursorShape) {
    if (pixels.length > MAX_SHAPE_PIXELS) return;
    this.#words.set(pixels, SHAPE_PIXELS_AT);
    this.#publish(AT.shape, [this.shapeCount + 1, width, height, hotspot.x, hotspot.y]);
  }

  #read(at: number, length: number): number[] {
    const values = [];
    for (let i = 0; i < length; i++) values.push(this.#words[at + i]!);
    return values;
  }

  #publish(at: number, values: number[]): void {
    this.#words.set(values, at);
    Atomics.add(this.#words, AT.version, 1);
  }
}

const changeAt = (count: number): number => CHANGES_AT + 4 * (count & (KEPT_CHANGES - 1));
