/* Building blocks of ISO/IEC 14496-12 beyond those of QuickTime, whose atoms are its boxes. */
import { atom, ATOM_HEADER_BYTES, atomHeader, be32, halves } from '../mov/atoms.js';

/** A box in pieces, so that large tables are not copied at each level. */
export type Pieces = Uint8Array[];

export const lengthOf = (pieces: Pieces): number => pieces.reduce((sum, { length }) => sum + length, 0);

export function box(type: string, ...content: (Uint8Array | Pieces)[]): Pieces {
  const pieces = content.flat();
  return [atomHeader(type, ATOM_HEADER_BYTES + lengthOf(pieces)), ...pieces];
}

export const FILE_TYPE = atom('ftyp', Buffer.from('isom'), be32([0x200]), Buffer.from('isomiso2avc1mp41'));

/** Our fragments set default-base-is-moof, which no brand before `iso5` allows (8.8.7.1). */
export const FRAGMENTED_FILE_TYPE = atom(
  'ftyp',
  Buffer.from('iso5'),
  be32([0x200]),
  Buffer.from('iso5iso6mp41'),
);

export const WIDE_HEADER_BYTES = 16;

/** The header of an `mdat` box with a 64-bit size, which counts the header. */
export const wideDataHeader = (size: number): Buffer =>
  Buffer.concat([atomHeader('mdat', 1), be32(halves(size))]);
