import { createWriteStream, fstatSync } from 'node:fs';
import { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import { KrutError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { openFifo, STDOUT } from '../../pipeline/files/pipe-target.js';

/** Progress shows only between writes, so none is larger than a pipe's buffer. */
const PIECE_BYTES = 65536;
const STALL_CHECK_MS = 100;

/** The standard output may also be a plain file, or a device such as /dev/null. */
function openStream(pipe: string): Writable {
  const fd = pipe === '-' ? STDOUT : openFifo(pipe);
  if (fd === undefined)
    throw new KrutError(`The reader of ${quoted(pipe)} has gone, so nothing was recorded.`);
  const stats = fstatSync(fd);
  return stats.isFIFO() || stats.isSocket()
    ? new Socket({ fd, readable: false })
    : createWriteStream('', { fd, autoClose: false });
}

/** Writes to a pipe without blocking the thread, so that a reader that has stalled can be given up. */
export class PipeOutput {
  readonly #stream: Writable;

  constructor(pipe: string) {
    // Each write gets the error too.
    this.#stream = openStream(pipe).on('error', () => {});
  }

  /** `onProgress` gets the bytes that the pipe has taken, or 0 now and then while it takes none. It may throw to give up. */
  async write(bytes: Uint8Array, onProgress: (bytes: number) => void): Promise<void> {
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      const piece = bytes.subarray(at, at + PIECE_BYTES);
      let result: { error: Error | null | undefined } | undefined;
      let wake = (): void => {};
      this.#stream.write(piece, (error) => {
        result = { error };
        wake();
      });
      const timer = setInterval(() => wake(), STALL_CHECK_MS);
      try {
        while (!result) {
          await new Promise<void>((resolve) => (wake = resolve));
          if (!result) onProgress(0);
        }
      } finally {
        clearInterval(timer);
      }
      if (result.error) throw result.error;
      onProgress(piece.length);
    }
  }

  close(): void {
    // Destroying a file stream would close the standard output under the main thread.
    if (this.#stream instanceof Socket) this.#stream.destroy();
  }
}
