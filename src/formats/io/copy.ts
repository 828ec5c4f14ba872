/**
 * Copies between arrays that do not overlap. `set` on shared memory goes byte by byte unless both sides are
 * aligned alike, twenty times slower than this, which is a plain memcpy.
 */
export function copyInto(target: Buffer, offset: number, source: Uint8Array): void {
  if (source.length > 0) target.fill(source, offset, offset + source.length);
}

/** A Buffer on the same memory. */
export const bufferOf = (bytes: Uint8Array): Buffer =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
