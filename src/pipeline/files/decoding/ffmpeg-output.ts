import { requireFfmpeg, startFfmpeg } from '../../../devices/system/ffmpeg/ffmpeg.js';
import { KrutError } from '../../../messages/errors.js';

/** What ffmpeg writes, in pieces of `pieceBytes`, of which only the last may be shorter. Each lasts until the next is taken. */
export async function* ffmpegOutput(
  purpose: string,
  args: readonly (string | number)[],
  pieceBytes: number,
  signal: AbortSignal,
): AsyncGenerator<Buffer, void> {
  signal.throwIfAborted();
  requireFfmpeg(purpose, []);
  const { process: child, ended } = startFfmpeg([...args, 'pipe:1']);
  const stop = (): void => {
    child.kill('SIGKILL');
    child.stdout.destroy();
  };
  signal.addEventListener('abort', stop);
  try {
    const piece = Buffer.alloc(pieceBytes);
    let filled = 0;
    for await (const data of child.stdout as AsyncIterable<Buffer>) {
      for (let at = 0; at < data.length;) {
        const copied = data.copy(piece, filled, at);
        at += copied;
        filled = (filled + copied) % pieceBytes;
        if (filled === 0) yield piece;
      }
    }
    const cause = await ended;
    if (cause) throw new KrutError(`${purpose} failed. ffmpeg said: ${cause}`);
    if (filled > 0) yield piece.subarray(0, filled);
  } finally {
    signal.removeEventListener('abort', stop);
    stop();
  }
}
