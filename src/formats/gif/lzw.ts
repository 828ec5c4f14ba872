/* The variable-length LZW of GIF89a, appendix F. */

const MAX_CODES = 4096;
const MAX_SUB_BLOCK_BYTES = 255;

/** The code of each string, by its prefix's code and its last index. It is all zeros between calls. */
let table: Uint16Array | undefined;

function inSubBlocks(bytes: Uint8Array): Uint8Array[] {
  const blocks = [];
  for (let at = 0; at < bytes.length; at += MAX_SUB_BLOCK_BYTES) {
    const block = bytes.subarray(at, at + MAX_SUB_BLOCK_BYTES);
    blocks.push(Uint8Array.of(block.length), block);
  }
  return blocks;
}

/** The table-based image data of at least one index, each of `indexBits` bits: 2 to 8. */
export function compress(indices: Uint8Array, indexBits: number): Buffer {
  const codes = (table ??= new Uint16Array(MAX_CODES << 8));
  const keys = new Int32Array(MAX_CODES);
  const output = new Uint8Array(2 * indices.length + 8);
  const [clearCode, firstCode] = [1 << indexBits, (1 << indexBits) + 2];
  let [size, pending, pendingBits] = [0, 0, 0];
  let [next, codeBits] = [firstCode, indexBits + 1];
  const put = (code: number): void => {
    pending |= code << pendingBits;
    for (pendingBits += codeBits; pendingBits >= 8; pendingBits -= 8, pending >>= 8) output[size++] = pending;
    if (next === 1 << codeBits && next < MAX_CODES) codeBits++;
  };
  const forget = (): void => {
    while (next > firstCode) codes[keys[--next]!] = 0;
  };

  put(clearCode);
  let prefix = indices[0]!;
  for (let i = 1; i < indices.length; i++) {
    const key = (prefix << indexBits) | indices[i]!;
    if (codes[key]) {
      prefix = codes[key];
      continue;
    }
    put(prefix);
    prefix = indices[i]!;
    if (next < MAX_CODES) codes[(keys[next] = key)] = next++;
    else {
      put(clearCode);
      forget();
      codeBits = indexBits + 1;
    }
  }
  put(prefix);
  put(clearCode + 1);
  forget();
  if (pendingBits > 0) output[size++] = pending;
  return Buffer.concat([
    Uint8Array.of(indexBits),
    ...inSubBlocks(output.subarray(0, size)),
    Uint8Array.of(0),
  ]);
}
