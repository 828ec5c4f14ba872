// A strict RIFF walker, written apart from the product's, to check what ffmpeg would forgive.
import assert from 'node:assert/strict';

export function chunksOf(bytes, start = 0, end = bytes.length) {
  const chunks = [];
  let at = start;
  while (at < end) {
    const id = bytes.toString('latin1', at, at + 4);
    const size = bytes.readUInt32LE(at + 4);
    const chunk = { id, at, size, data: bytes.subarray(at + 8, at + 8 + size) };
    if (id === 'RIFF' || id === 'LIST') {
      chunk.id = bytes.toString('latin1', at + 8, at + 12);
      chunk.children = chunksOf(bytes, at + 12, at + 8 + size);
    }
    chunks.push(chunk);
    at += 8 + size + (size % 2);
  }
  assert.equal(at, end, 'the chunks must fill their list exactly');
  return chunks;
}

export const findAll = (chunks, id) =>
  chunks.flatMap((chunk) => (chunk.id === id ? [chunk] : findAll(chunk.children ?? [], id)));
