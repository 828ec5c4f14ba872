/* A place in a QuickTime file that holds its header while the file grows. */
import type { ByteSink } from '../io/byte-sink.js';
import { ATOM_HEADER_BYTES, atomHeader } from './atoms.js';
import { SampleTable } from './mov-stream.js';

/** A header in pieces. A table stands for its rows, and a number for that many bytes whose content does not matter. */
export type HeaderPiece = Uint8Array | SampleTable | number;

const lengthOf = (piece: HeaderPiece): number =>
  typeof piece === 'number' ? piece : piece instanceof SampleTable ? piece.bytes.length : piece.length;

export const headerBytes = (pieces: readonly HeaderPiece[]): number =>
  pieces.reduce<number>((sum, piece) => sum + lengthOf(piece), 0);

export function headerAtom(type: string, ...content: (HeaderPiece | HeaderPiece[])[]): HeaderPiece[] {
  const pieces = content.flat();
  return [atomHeader(type, ATOM_HEADER_BYTES + headerBytes(pieces)), ...pieces];
}

/**
 * Of a table that is where it was, only the last rows are written again. Otherwise every refresh would cost as much as
 * the whole header, which grows by a megabyte an hour.
 */
export class HeaderSlot {
  #written = new Map<SampleTable, { offset: number; rows: number }>();

  /** The slot is an atom of `size` bytes at `start`. */
  constructor(
    private readonly sink: ByteSink,
    readonly start: number,
    private readonly size: number,
  ) {}

  /** Writes the atom's content. What is left of the slot becomes free space within it. */
  fill(content: readonly HeaderPiece[]): void {
    const before = this.#written;
    this.forget();
    const written = new Map<SampleTable, { offset: number; rows: number }>();
    const spare = this.size - ATOM_HEADER_BYTES - headerBytes(content);
    let offset = this.start + ATOM_HEADER_BYTES;
    let run = { offset, parts: [] as Uint8Array[] };
    for (const piece of [...content, atomHeader('free', spare), spare - ATOM_HEADER_BYTES]) {
      let skipped = typeof piece === 'number' ? piece : 0;
      if (piece instanceof SampleTable) {
        const last = before.get(piece);
        if (last?.offset === offset) skipped = Math.max(0, last.rows - 2) * piece.rowBytes;
        written.set(piece, { offset, rows: piece.rows });
      }
      if (skipped > 0) {
        this.sink.patch(run.offset, Buffer.concat(run.parts));
        run = { offset: offset + skipped, parts: [] };
      }
      if (typeof piece !== 'number')
        run.parts.push(piece instanceof SampleTable ? piece.bytes.subarray(skipped) : piece);
      offset += lengthOf(piece);
    }
    this.sink.patch(run.offset, Buffer.concat(run.parts));
    this.#written = written;
  }

  /** Has the next `fill` write every row. */
  forget(): void {
    this.#written = new Map();
  }
}
