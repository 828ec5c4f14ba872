/* The arithmetic decoder of CABAC (9.3.3.2). */
import { reserve } from '../../../simd/assembly/heap';
import { initStates, lpsRange, STATES_BYTES, transitions } from '../cabac-tables';
import { check, includeStopBit, readAhead, readBits, unreadBits } from './bit-reader';

let states: usize = 0;
let range = 0;
/** codIOffset, followed by `spare` bits that were read ahead. */
let offset = 0;
let spare = 0;

export function layOutArithmeticDecoder(): void {
  states = reserve(STATES_BYTES);
}

/** 9.3.1.2. It comes at the start of a slice, and after the samples of I_PCM. */
export function restartDecoder(): void {
  range = 510;
  offset = readBits(9);
  spare = 0;
  check(offset < range);
}

export function startDecoder(isIntraSlice: bool, sliceQp: i32): void {
  initStates(states, isIntraSlice, sliceQp);
  includeStopBit();
  restartDecoder();
}

function refill(): void {
  offset = (offset << 16) | readAhead();
  spare += 16;
}

/** With no branch that depends on the bin. */
export function readBin(context: i32): i32 {
  const state = i32(load<u8>(states + context));
  const unlikelyRange = lpsRange(state, range);
  const likelyRange = range - unlikelyRange;
  const threshold = likelyRange << spare;
  const unlikely = (threshold - 1 - offset) >> 31;
  const narrowed = likelyRange ^ ((likelyRange ^ unlikelyRange) & unlikely);
  const shift = clz(narrowed) - 23;
  const bin = (state ^ unlikely) & 1;
  offset -= threshold & unlikely;
  range = narrowed << shift;
  store<u8>(states + context, load<u8>(transitions + 2 * state + bin));
  if ((spare -= shift) < 0) refill();
  return bin;
}

export function readBypass(): i32 {
  if (--spare < 0) refill();
  const threshold = range << spare;
  const bin = i32(offset >= threshold);
  offset -= threshold & -bin;
  return bin;
}

/** After a 1, the last bit that was read is the last that the coder wrote. */
export function readTerminate(): bool {
  range -= 2;
  if (offset >= range << spare) {
    unreadBits(spare);
    return true;
  }
  if (range >= 256) return false;
  range <<= 1;
  if (--spare < 0) refill();
  return false;
}
