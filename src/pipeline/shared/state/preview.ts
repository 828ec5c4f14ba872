import type { Size } from '../../../screen-data/geometry.js';

export const MAX_PREVIEW: Size = { width: 1280, height: 800 };
/** How often the preview is drawn during a recording. */
export const RECORDING_PREVIEW_MS = 500;
const [SERIAL, WIDTH, HEIGHT, FIRST_PIXEL] = [0, 1, 2, 3];

/** 0xRRGGBB pixels. The serial number changes when they do. */
export interface Preview extends Size {
  serial: number;
  pixels: Int32Array;
}

/** A thumbnail that the screen thread draws and the TUI reads. Reads may tear, which is harmless. */
export class PreviewBuffer {
  readonly #words: Int32Array;

  static allocate(): SharedArrayBuffer {
    return new SharedArrayBuffer(4 * (FIRST_PIXEL + MAX_PREVIEW.width * MAX_PREVIEW.height));
  }

  constructor(buffer: SharedArrayBuffer) {
    this.#words = new Int32Array(buffer);
  }

  read(): Preview {
    const words = this.#words;
    return {
      serial: Atomics.load(words, SERIAL),
      width: words[WIDTH]!,
      height: words[HEIGHT]!,
      pixels: words.subarray(FIRST_PIXEL),
    };
  }

  /** `draw` fills the pixels, and returns whether any changed. */
  write({ width, height }: Size, draw: (pixels: Int32Array) => boolean): void {
    const words = this.#words;
    const changed = draw(words.subarray(FIRST_PIXEL)) || words[WIDTH] !== width || words[HEIGHT] !== height;
    words[WIDTH] = width;
    words[HEIGHT] = height;
    if (changed) Atomics.add(words, SERIAL, 1);
  }
}
