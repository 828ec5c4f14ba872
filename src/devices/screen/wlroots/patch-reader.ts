import { moveBy, type Rect } from '../../../screen-data/geometry.js';
import type { Patch } from '../../../screen-data/pixels.js';
import { copyUpright, rectToBuffer, type Transform } from '../transform.js';
import { convertToBgrx, isBgrx, type BufferFormat } from './shm-formats.js';

/** A buffer that holds a whole picture of an output. */
export interface OutputPicture {
  buffer: { bytes: Buffer; format: BufferFormat };
  transform: Transform;
}

/** Reads rectangles of one output as upright BGRX. From a buffer that is so already, nothing is copied. */
export class PatchReader {
  #converted: Uint32Array | undefined;
  #upright: Uint32Array | undefined;

  /** `place` is the output's, on the desktop. */
  constructor(private readonly place: Rect) {}

  /** `rect` must lie inside the output. */
  read({ buffer, transform }: OutputPicture, rect: Rect): Patch {
    const { place } = this;
    const { format } = buffer;
    const onOutput = moveBy(rect, -place.x, -place.y);
    const inBuffer = rectToBuffer(onOutput, format, transform);
    let [bytes, stride] = [buffer.bytes, format.stride];
    if (!isBgrx(format.code)) {
      const words = (this.#converted ??= new Uint32Array(place.width * place.height));
      convertToBgrx(bytes, format, inBuffer, words);
      [bytes, stride] = [Buffer.from(words.buffer), 4 * format.width];
    }
    if (transform !== 0) {
      const words = (this.#upright ??= new Uint32Array(place.width * place.height));
      const from = { width: format.width, height: format.height, bytes, stride, transform };
      copyUpright(from, inBuffer, { words, width: place.width });
      [bytes, stride] = [Buffer.from(words.buffer), 4 * place.width];
    }
    const { x, y, width, height } = rect;
    const start = onOutput.y * stride + 4 * onOutput.x;
    return {
      x,
      y,
      width,
      height,
      stride,
      bytes: bytes.subarray(start, start + (height - 1) * stride + 4 * width),
    };
  }
}
