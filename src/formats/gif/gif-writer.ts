/* A looping GIF with one palette. A frame holds only what changed, and one that changes nothing lengthens the last. */
import { wordsOf, type Block, type Picture } from '../codecs/picture.js';
import type { ByteSink } from '../io/byte-sink.js';
import { compress } from './lzw.js';
import { nearestIndex } from './palette.js';

const MAX_DELAY = 0xffff;
/** Unchanged pixels in a shorter run keep their colour, since transparent ones would only break up LZW's strings. */
const MIN_TRANSPARENT_RUN = 24;
const LOOP_FOR_EVER = Buffer.from('\x21\xff\x0bNETSCAPE2.0\x03\x01\0\0\0', 'latin1');
/** Leave the frame in place, and use the transparent index. */
const FRAME_FLAGS = 0b101;

const le16 = (...values: number[]): Buffer =>
  Buffer.from(values.flatMap((value) => [value & 0xff, value >> 8]));

export class GifWriter {
  readonly #indexBits: number;
  readonly #transparent: number;
  /** One more than the index of each colour that has been met. Only the pages that are used take memory. */
  readonly #indexOfColour = new Uint8Array(2 ** 24);
  /** What a viewer shows, and what it should. */
  readonly #shown: Uint8Array;
  readonly #wanted: Uint8Array;
  /** The last frame, and its delay so far. */
  #held: { image: Buffer; delay: number } | undefined;

  /** `palette` has up to 255 colours, as 0xRRGGBB. */
  constructor(
    private readonly sink: ByteSink,
    private readonly size: { width: number; height: number },
    private readonly palette: readonly number[],
  ) {
    this.#transparent = palette.length;
    this.#indexBits = Math.max(2, 32 - Math.clz32(palette.length));
    this.#shown = new Uint8Array(size.width * size.height).fill(this.#transparent);
    this.#wanted = this.#shown.slice();
    const colours = Buffer.alloc(3 << this.#indexBits);
    palette.forEach((colour, i) => colours.writeUIntBE(colour, 3 * i, 3));
    const screen = Buffer.of(0xf0 | (this.#indexBits - 1), this.#transparent, 0);
    sink.append(
      Buffer.concat([Buffer.from('GIF89a'), le16(size.width, size.height), screen, colours, LOOP_FOR_EVER]),
    );
  }

  /** `changed` covers all that differs from the last picture. `delay` is in hundredths of a second. */
  write(picture: Picture, changed: readonly Block[], delay: number): void {
    const held = this.#held;
    const isFull = held !== undefined && held.delay + delay > MAX_DELAY;
    const block =
      this.#takeIn(picture, changed) ?? (isFull ? { x: 0, y: 0, width: 1, height: 1 } : undefined);
    if (!block) return void (held!.delay += delay);
    this.#release();
    const descriptor = [Buffer.of(0x2c), le16(block.x, block.y, block.width, block.height), Buffer.of(0)];
    this.#held = {
      image: Buffer.concat([...descriptor, compress(this.#show(block), this.#indexBits)]),
      delay,
    };
  }

  finish(): void {
    this.#release();
    this.sink.append(Buffer.of(0x3b));
    this.sink.flush();
  }

  #release(): void {
    if (!this.#held) return;
    const control = [
      Buffer.of(0x21, 0xf9, 4, FRAME_FLAGS),
      le16(this.#held.delay),
      Buffer.of(this.#transparent, 0),
    ];
    this.sink.append(Buffer.concat([...control, this.#held.image]));
  }

  /** Returns the smallest block that holds all new indices, if there are any. */
  #takeIn(picture: Picture, changed: readonly Block[]): Block | undefined {
    const [words, wanted, known] = [wordsOf(picture), this.#wanted, this.#indexOfColour];
    let [left, top, right, bottom] = [picture.width, picture.height, -1, -1];
    for (const block of changed) {
      for (let y = block.y; y < block.y + block.height; y++) {
        for (let x = block.x, at = y * picture.width + x; x < block.x + block.width; x++, at++) {
          const colour = words[at]! & 0xffffff;
          const index = (known[colour] ||= 1 + nearestIndex(this.palette, colour)) - 1;
          if (index === wanted[at]) continue;
          wanted[at] = index;
          if (x < left) left = x;
          if (x > right) right = x;
          if (y < top) top = y;
          if (y > bottom) bottom = y;
        }
      }
    }
    return right < 0 ? undefined : { x: left, y: top, width: right + 1 - left, height: bottom + 1 - top };
  }

  /** The indices that turn what is shown into what is wanted. */
  #show({ x, y, width, height }: Block): Uint8Array {
    const indices = new Uint8Array(width * height);
    for (let row = 0; row < height; row++) {
      const from = (y + row) * this.size.width + x;
      const [shown, wanted] = [
        this.#shown.subarray(from, from + width),
        this.#wanted.subarray(from, from + width),
      ];
      indices.set(wanted, row * width);
      for (let start = 0, end = 0; start < width; start = ++end) {
        while (end < width && shown[end] === wanted[end]) end++;
        if (end - start >= MIN_TRANSPARENT_RUN && !isPlain(wanted, start, end))
          indices.fill(this.#transparent, row * width + start, row * width + end);
      }
      shown.set(wanted);
    }
    return indices;
  }
}

/** A run of one colour is as cheap as a transparent one. */
function isPlain(indices: Uint8Array, start: number, end: number): boolean {
  for (let i = start + 1; i < end; i++) if (indices[i] !== indices[start]) return false;
  return true;
}
