/* QuickTime's building blocks. All numbers are big-endian. */

export const ATOM_HEADER_BYTES = 8;

export function be32(values: ArrayLike<number>): Buffer {
  return Buffer.from(Uint32Array.from(values).buffer).swap32();
}

export const be16 = (...values: number[]): Buffer => Buffer.from(Uint16Array.from(values).buffer).swap16();

export const halves = (value: number): [number, number] => [Math.floor(value / 2 ** 32), value % 2 ** 32];

export const atomHeader = (type: string, size: number): Buffer =>
  Buffer.concat([be32([size]), Buffer.from(type, 'latin1')]);

export function atom(type: string, ...parts: Uint8Array[]): Buffer {
  return Buffer.concat([
    atomHeader(
      type,
      parts.reduce((sum, part) => sum + part.length, ATOM_HEADER_BYTES),
    ),
    ...parts,
  ]);
}

/** An atom with version 0, no flags, a count of rows, and the rows. */
export const table = (type: string, columns: number, cells: readonly number[]): Buffer =>
  atom(type, be32([0, cells.length / columns]), be32(cells));
