/* Reads an RBSP (7.2) and its Exp-Golomb codes (9.1). No read goes more than eight bytes past the end. */

/** Throws in the caller. */
declare function refuse(): void;

let start: usize = 0;
let position: u32 = 0;
/** The position of rbsp_stop_one_bit. */
let end: u32 = 0;

export function check(isValid: bool): void {
  if (!isValid) refuse();
}

export function startReading(address: usize, sizeBytes: i32): void {
  check(sizeBytes > 0 && load<u8>(address + sizeBytes - 1) != 0);
  start = address;
  position = 0;
  end = 8 * sizeBytes - 1 - ctz(i32(load<u8>(address + sizeBytes - 1)));
}

/** CABAC reads it as the last bit of its code. */
export function includeStopBit(): void {
  end++;
}

export function hasMoreData(): bool {
  return position < end;
}

/** The next 32 bits. */
export function peekBits(): u32 {
  const at = start + (position >> 3);
  const shift = position & 7;
  return (bswap<u32>(load<u32>(at)) << shift) | (u32(load<u8>(at, 4)) >> (8 - shift));
}

export function skipBits(count: i32): void {
  position += count;
  check(position <= end);
}

export function readBits(count: i32): i32 {
  const bits = i32(u64(peekBits()) >> (32 - count));
  skipBits(count);
  return bits;
}

/** The next 16 bits, which may lie past the end if they are given back. */
export function readAhead(): i32 {
  check(position <= end);
  const bits = peekBits() >> 16;
  position += 16;
  return bits;
}

export function unreadBits(count: i32): void {
  skipBits(-count);
}

/** Reads up to and including the next 1, and returns the number of zeros. */
export function readZeros(limit: i32): i32 {
  const zeros = i32(clz(peekBits()));
  check(zeros <= limit);
  skipBits(zeros + 1);
  return zeros;
}

/** ue(v). */
export function readUnsigned(limit: i32): i32 {
  const zeros = readZeros(24);
  const value = (1 << zeros) - 1 + readBits(zeros);
  check(value <= limit);
  return value;
}

/** se(v), from `-limit` to `limit`. */
export function readSigned(limit: i32): i32 {
  const codeNum = readUnsigned(2 * limit);
  return codeNum & 1 ? (codeNum + 1) >> 1 : -(codeNum >> 1);
}

/** The bits up to the next byte are zeros, or all ones. */
export function skipAlignment(isOnes: bool): void {
  const count = -position & 7;
  check(readBits(count) == (isOnes ? (1 << count) - 1 : 0));
}
