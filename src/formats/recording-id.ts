/*
 * What tells the parts and sound files of one recording from files that are only named like them. Near its start, in space that
 * players skip, each has "KRUTTAKE" and the same eight random bytes.
 */
import type { ByteSource } from './io/byte-source.js';

const SIGNATURE = 'KRUTTAKE';
const ID_BYTES = 8;
/** It is latest in QuickTime files that have it after their headers: 19 kB in, with four tracks. */
const SEARCHED_BYTES = 32_768;

export const RECORDING_ID_BYTES = SIGNATURE.length + ID_BYTES;

export const newRecordingId = (): Buffer =>
  Buffer.concat([Buffer.from(SIGNATURE), Uint8Array.from({ length: ID_BYTES }, () => 256 * Math.random())]);

/** With its signature, as `newRecordingId` gives it. Undefined for exports, and for other programs' files. */
export function readRecordingId(source: ByteSource): Buffer | undefined {
  const head = source.read(0, SEARCHED_BYTES);
  const at = head.indexOf(SIGNATURE);
  return at < 0 ? undefined : Buffer.from(head.subarray(at, at + RECORDING_ID_BYTES));
}
