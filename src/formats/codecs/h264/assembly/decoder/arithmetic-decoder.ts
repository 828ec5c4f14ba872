/* The arithmetic decoder of CABAC (9.3.3.2). */
import { reserve } from '../../../simd/assembly/heap';
import { initStates, lpsRange, STATES_BYTES, transitions } from '../cabac-tables';
import { check, includeStopBit, readBits } from './bit-reader';

let states: usize = 0;
let range = 0;
let offset = 0;

export function layOutArithmeticDecoder(): void {
  states = reserve(STATES_BYTES);
}

/** 9.3.1.2. It comes at the start of a slice, and after the samples of I_PCM. */
export function restartDecoder(): void {
  range = 510;
  offset = readBits(9);
  check(offset < range);
}

export function startDecoder(isIntraSlice: bool, sliceQp: i32): void {
  initStates(states, isIntraSlice, sliceQp);
  includeStopBit();
  restartDecoder();
}

function renormalise(): void {
  const shift = clz(range) - 23;
  if (!shift) return;
  range <<= shift;
  offset = (offset << shift) | readBits(shift);
}

export function readBin(context: i32): i32 {
  const state = i32(load<u8>(states + context));
  const unlikelyRange = lpsRange(state, range);
  let bin = state & 1;
  range -= unlikelyRange;
  if (offset >= range) {
    offset -= range;
    range = unlikelyRange;
    bin ^= 1;
  }
  store<u8>(states + context, load<u8>(transitions + 2 * state + bin));
  renormalise();
  return bin;
}

export function readBypass(): i32 {
  offset = (offset << 1) | readBits(1);
  const bin = i32(offset >= range);
  offset -= range & -bin;
  return bin;
}

/** After a 1, the last bit that was read is the last that the coder wrote. */
export function readTerminate(): bool {
  range -= 2;
  if (offset >= range) return true;
  renormalise();
  return false;
}
