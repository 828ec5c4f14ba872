/* Writes an RBSP (7.2), most significant bit first, and its Exp-Golomb codes (9.1). */

@unmanaged
export class BitWriter {
  /** The low `pendingCount` bits are still to be written. Those above them are left over. */
  pending: u64;
  position: usize;
  pendingCount: i32;
}

/** The writer, and its copy at the mark. */
export const WRITER_BYTES = 32;

let writer = changetype<BitWriter>(0);

function marked(): BitWriter {
  return changetype<BitWriter>(changetype<usize>(writer) + WRITER_BYTES / 2);
}

export function startWriting(state: usize, address: usize): void {
  writer = changetype<BitWriter>(state);
  writer.position = address;
  writer.pendingCount = 0;
}

/** `count` is at most 32, and `value` fits in it. */
export function writeBits(value: u32, count: i32): void {
  const state = writer;
  const position = state.position;
  const bits = (state.pending << count) | value;
  const total = state.pendingCount + count;
  // Storing every time is quicker than a branch. The word stands only once it is full.
  const word = u32(bits >> (total - 32));
  store<u32>(position, rotl<u32>(word & 0xff00ff00, 8) | rotr<u32>(word & 0x00ff00ff, 8));
  state.position = position + ((total >> 5) << 2);
  state.pending = bits;
  state.pendingCount = total & 31;
}

export function unsignedBits(value: i32): i32 {
  return 63 - 2 * clz(value + 1);
}

/** Table 9-3. */
export function signedCodeNum(value: i32): i32 {
  return 2 * abs(value) - i32(value > 0);
}

/** ue(v) of a value below 2^16 - 1. */
export function writeUnsigned(value: i32): void {
  writeBits(value + 1, unsignedBits(value));
}

/** ue(v) of a count of macroblocks, whose code may be longer than 32 bits. */
export function writeLongUnsigned(value: i32): void {
  const zeros = 31 - clz(value + 1);
  writeBits(0, zeros);
  writeBits(value + 1, zeros + 1);
}

/** se(v). */
export function writeSigned(value: i32): void {
  writeUnsigned(signedCodeNum(value));
}

export function alignWithZeros(): void {
  writeBits(0, -writer.pendingCount & 7);
}

export function alignWithOnes(): void {
  const count = -writer.pendingCount & 7;
  writeBits((1 << count) - 1, count);
}

/** The bits that have been written since `start`. */
export function bitPosition(start: usize): i32 {
  return 8 * i32(writer.position - start) + writer.pendingCount;
}

/** After whole bytes. Returns the address after them. */
export function finishWriting(): usize {
  const end = writer.position + (writer.pendingCount >> 3);
  writeBits(0, 32 - writer.pendingCount);
  return end;
}

export function setMark(): void {
  v128.store(changetype<usize>(marked()), v128.load(changetype<usize>(writer)));
}

export function bitsSinceMark(): i32 {
  return 8 * i32(writer.position - marked().position) + writer.pendingCount - marked().pendingCount;
}

export function rewindToMark(): void {
  v128.store(changetype<usize>(writer), v128.load(changetype<usize>(marked())));
}
