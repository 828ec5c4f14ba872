/*
 * The arithmetic coder of CABAC (9.3.4). Bins are listed first and coded together, which lets one loop keep the
 * coder in registers.
 */
import { SKIP } from '../cabac-contexts';
import { initStates, lpsRange, STATES_BYTES, TERMINATE, transitions } from '../cabac-tables';
import { writeBits } from './bit-writer';

/** In place of a context, for a bin whose two values are equally likely. */
export const BYPASS = TERMINATE + 1;

@unmanaged
class ArithmeticCoder {
  /** codILow, below the `shifted` bits that have left it and a carry into those before them. */
  low: u32;
  range: i32;
  shifted: i32;
  /** The last 16 bits, or -1, and how many times 16 ones follow. A carry may still change them. */
  held: i32;
  heldOnes: i32;
  /** Where the next bin is listed. */
  listEnd: usize;
}

const MIN_RANGE = 256;
/** In the list: end_of_slice_flag 0, and then mb_skip_flag 1 between skipped neighbours. */
const SKIPPED_PAIR = (TERMINATE << 1) | (((SKIP << 1) | 1) << 16);
/** pStateIdx 62 and valMPS 1, which a further 1 leaves as it is. */
const SUREST_ONE = 125;
const STATES = 32;
const SAVED = STATES + STATES_BYTES;
const LIST = 2 * SAVED;
/** The list has room for a macroblock whose every level is as long as can be, or for a row of skipped ones. */
export const CODER_BYTES = LIST + 2 * 384 * 48;

let coder = changetype<ArithmeticCoder>(0);

/** 9.3.4.1. It comes at the start of a slice, and after the samples of I_PCM. */
export function restartCoder(): void {
  coder.low = 0;
  coder.range = 510;
  // The first bit is never written.
  coder.shifted = coder.held = -1;
  coder.heldOnes = 0;
}

export function startCoder(state: usize, isIntraSlice: bool, sliceQp: i32): void {
  coder = changetype<ArithmeticCoder>(state);
  coder.listEnd = state + LIST;
  initStates(state + STATES, isIntraSlice, sliceQp);
  restartCoder();
}

/** For a caller that lists many bins with `listAt`, and then calls `setListEnd`. */
export function listEnd(): usize {
  return coder.listEnd;
}

export function setListEnd(address: usize): void {
  coder.listEnd = address;
}

/** Returns the address of the next bin. */
export function listAt(address: usize, context: i32, bin: i32): usize {
  store<u16>(address, (context << 1) | bin);
  return address + 2;
}

export function listBin(context: i32, bin: bool): void {
  coder.listEnd = listAt(coder.listEnd, context, i32(bin));
}

export function listedCount(): i32 {
  return i32(coder.listEnd - changetype<usize>(coder) - LIST) >> 1;
}

function releaseHeld(carry: u32): void {
  if (coder.held >= 0) writeBits(coder.held + carry, 16);
  for (; coder.heldOnes; coder.heldOnes--) writeBits((0xffff + carry) & 0xffff, 16);
}

/** 16 bits, and above them a carry. */
function hold(bits: u32): void {
  if (bits == 0xffff) coder.heldOnes++;
  else {
    releaseHeld(bits >> 16);
    coder.held = bits & 0xffff;
  }
}

/** 9.3.4.2 to 9.3.4.4, with no branch that depends on the bin of a level or a vector. */
export function codeListed(): void {
  const states = changetype<usize>(coder) + STATES;
  const nextStates = transitions;
  const first = changetype<usize>(coder) + LIST;
  const end = coder.listEnd;
  let low = u64(coder.low);
  let range = coder.range;
  let shifted = coder.shifted;
  for (let at = first; at < end; at += 2) {
    // Amid skipped macroblocks both bins are as sure as can be, and only narrow the range. The LPS range is 6 to 9 (table 9-44).
    if (
      load<u32>(at) == SKIPPED_PAIR &&
      range >= MIN_RANGE + 11 &&
      at + 2 < end &&
      load<u8>(states + SKIP) == SUREST_ONE
    ) {
      range -= 2;
      range -= 2 + (range >> 6);
      at += 2;
      continue;
    }
    const entry = i32(load<u16>(at));
    const bin = entry & 1;
    const state = i32(load<u8>(states + (entry >> 1)));
    store<u8>(states + (entry >> 1), load<u8>(nextStates + 2 * state + bin));
    const bypass = (2 * BYPASS - 1 - entry) >> 31;
    const unlikelyRange = lpsRange(state, range) & ~bypass;
    const likelyRange = range - unlikelyRange;
    const unlikely = -(((state & ~bypass) ^ bin) & 1);
    const narrowed = likelyRange ^ ((likelyRange ^ unlikelyRange) & unlikely & ~bypass);
    const shift = clz(narrowed) - 23;
    low = ((low << (bypass & 1)) + u64(likelyRange & unlikely)) << shift;
    range = narrowed << shift;
    shifted += shift - bypass;
    if (shifted < 16) continue;
    shifted -= 16;
    hold(u32(low >> (shifted + 10)));
    low &= (u64(1) << (shifted + 10)) - 1;
  }
  coder.low = u32(low);
  coder.range = range;
  coder.shifted = shifted;
  coder.listEnd = first;
}

/** Codes a terminating 1, and writes all that is left (9.3.4.5). The last bit serves as rbsp_stop_one_bit. */
export function flushCoder(): void {
  listBin(TERMINATE, true);
  codeListed();
  const bits = (coder.low >> 7) | 1;
  const count = coder.shifted + 3;
  releaseHeld(bits >> count);
  writeBits(bits & ((1 << count) - 1), count);
}

export function saveCoder(): void {
  memory.copy(changetype<usize>(coder) + SAVED, changetype<usize>(coder), SAVED);
}

/** The bins that were listed when it was saved are dropped. */
export function restoreCoder(): void {
  memory.copy(changetype<usize>(coder), changetype<usize>(coder) + SAVED, SAVED);
  coder.listEnd = changetype<usize>(coder) + LIST;
}
