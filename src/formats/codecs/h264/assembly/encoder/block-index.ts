/*
 * Where on the screen each block of text can be found, by a hash of its samples. A line that comes into view is made
 * of glyphs that are already there. Blocks of 8x8 and of 4x8 are indexed, in every column and every fourth row.
 */
import { reserve } from '../../../simd/assembly/heap';
import { heightInMbs, stride, widthInMbs } from '../frame';
import { mbX, mbY } from '../macroblock';
import { xOf, yOf } from '../motion-vector';
import { source } from './source';

/** A page of text has about 100,000 different blocks. With fewer slots they push one another out. */
const SLOT_BITS = 18;
/** An entry holds, from the top: x and y / 4, both wrapped round, the count of scrolls so far, and part of the hash. */
const X_SHIFT = 20;
const Y_SHIFT = 12;
const SCROLL_SHIFT = 5;
const SCROLLS = 1 << (Y_SHIFT - SCROLL_SHIFT);
const CHECK_MASK = (1 << SCROLL_SHIFT) - 1;

export const ROW_STEP = 4;
/** No entry. */
export const NOWHERE = 0;

const ROW_FACTOR = 0x2c1b3c6d;
const STRIP_FACTOR = 0x297a2d39;
const HALF_FACTOR = 0x5bd1e995;
const SLOT_FACTOR = 0x61c88647;

let slots: usize = 0;
/** A byte for each macroblock, and one for each row of them, set where new text is yet to be indexed. */
let pending: usize = 0;
let pendingRows: usize = 0;
/** How many frames have scrolled, and for each of the last the sum of all vectors until then, as y << 16 + x. */
let scrollCount: usize = 0;
let scrolls: usize = 0;

export function layOutBlockIndex(): void {
  slots = reserve(4 << SLOT_BITS);
  pending = reserve(widthInMbs * heightInMbs);
  pendingRows = reserve(heightInMbs);
  scrollCount = reserve(4);
  scrolls = reserve(4 * SCROLLS);
}

export function noteNewText(): void {
  store<bool>(pending + widthInMbs * mbY + mbX, true);
  store<bool>(pendingRows + mbY, true);
}

function scrollAddress(count: i32): usize {
  return scrolls + 4 * (count & (SCROLLS - 1));
}

function combine(first: v128, factor: i32, second: v128): v128 {
  return i32x4.add(i32x4.mul(first, i32x4.splat(factor)), second);
}

/** Of four 4x4 blocks side by side. */
function stripHashes(at: usize): v128 {
  const upper = combine(v128.load(at), ROW_FACTOR, v128.load(at + stride));
  return combine(
    combine(upper, ROW_FACTOR, v128.load(at + 2 * stride)),
    ROW_FACTOR,
    v128.load(at + 3 * stride),
  );
}

function mix(hashes: v128): v128 {
  return i32x4.mul(v128.xor(hashes, i32x4.shr_u(hashes, 15)), i32x4.splat(SLOT_FACTOR));
}

/** Each hash has two slots, for the upper and the lower half of the picture, since a vector cannot span it all. */
function bandOf(y: i32): i32 {
  return i32(y >= 8 * heightInMbs);
}

function insert(hashes: v128, entries: v128, band: i32): void {
  const mixed = mix(hashes);
  const pairs = i32x4.shl(i32x4.shr_u(mixed, 33 - SLOT_BITS), 3);
  const checks = v128.and(i32x4.shr_u(mixed, 33 - SLOT_BITS - SCROLL_SHIFT), i32x4.splat(CHECK_MASK));
  const checked = v128.or(entries, checks);
  const first = slots + 4 * band;
  v128.store32_lane(first + i32x4.extract_lane(pairs, 0), checked, 0);
  v128.store32_lane(first + i32x4.extract_lane(pairs, 1), checked, 1);
  v128.store32_lane(first + i32x4.extract_lane(pairs, 2), checked, 2);
  v128.store32_lane(first + i32x4.extract_lane(pairs, 3), checked, 3);
}

/** Indexes the blocks at `x` and at three more places four samples apart, in four rows from `y` on. */
function indexColumns(x: i32, y: i32, scroll: i32): void {
  const columns = i32x4.shl(i32x4.add(i32x4.splat(x), i32x4(0, 4, 8, 12)), X_SHIFT);
  let at = source + stride * y + x;
  let upperLeft = stripHashes(at);
  let upperRight = stripHashes(at + 4);
  for (const end = y + 16; y < end; y += ROW_STEP) {
    at += ROW_STEP * stride;
    const lowerLeft = stripHashes(at);
    const lowerRight = stripHashes(at + 4);
    const narrow = combine(upperLeft, STRIP_FACTOR, lowerLeft);
    const entries = v128.or(columns, i32x4.splat((((y >> 2) & 0xff) << Y_SHIFT) | (scroll << SCROLL_SHIFT)));
    insert(narrow, entries, bandOf(y));
    insert(combine(narrow, HALF_FACTOR, combine(upperRight, STRIP_FACTOR, lowerRight)), entries, bandOf(y));
    upperLeft = lowerLeft;
    upperRight = lowerRight;
  }
}

/** After a frame, most of whose moved macroblocks had the vector `scrolled`. Indexes the blocks centred in its new text. */
export function indexNewText(scrolled: i32): void {
  let count = load<i32>(scrollCount);
  if (scrolled) {
    const sum = load<i32>(scrollAddress(count)) + (yOf(scrolled) << 16) + xOf(scrolled);
    count = (count + 1) & (SCROLLS - 1);
    store<i32>(scrollAddress(count), sum);
    store<i32>(scrollCount, count);
  }
  for (let y = 0; y < heightInMbs; y++) {
    if (!load<bool>(pendingRows + y)) continue;
    store<bool>(pendingRows + y, false);
    for (let x = 0, flag = pending + widthInMbs * y; x < widthInMbs; x++, flag++) {
      if (!load<bool>(flag)) continue;
      store<bool>(flag, false);
      for (let i = 0; i < 4; i++) indexColumns(max(16 * x - 4, 0) + i, max(16 * y - 4, 0), count);
    }
  }
}

/** The hashes of the source's 8x8 block at `offset`, of its left half, and of its right half. */
export function hashesAt(offset: usize): v128 {
  const halves = combine(
    stripHashes(source + offset),
    STRIP_FACTOR,
    stripHashes(source + offset + 4 * stride),
  );
  const whole = i32x4.extract_lane(halves, 0) * HALF_FACTOR + i32x4.extract_lane(halves, 1);
  return mix(i32x4.replace_lane(v128.shuffle<u32>(halves, halves, 0, 0, 1, 1), 0, whole));
}

/** For a block in row `y`. It is a hint: the samples there may differ. */
export function lookUp(hash: i32, y: i32): i32 {
  const pair = slots + 8 * (hash >>> (33 - SLOT_BITS));
  const check = hash >>> (33 - SLOT_BITS - SCROLL_SHIFT);
  const near = load<i32>(pair + 4 * bandOf(y));
  const far = load<i32>(pair + 4 * (bandOf(y) ^ 1));
  return (near ^ check) & CHECK_MASK ? select(NOWHERE, far, (far ^ check) & CHECK_MASK) : near;
}

/** How far the frame before has scrolled since an entry was made, as y << 16 + x. */
export function scrollSince(entry: i32): i32 {
  return load<i32>(scrollAddress(load<i32>(scrollCount))) - load<i32>(scrollAddress(entry >> SCROLL_SHIFT));
}

/** From column `x` to an entry's block if that has scrolled so far, the shortest way round. */
export function columnsTo(entry: i32, scroll: i32, x: i32): i32 {
  return (((entry >> X_SHIFT) - scroll - x) << X_SHIFT) >> X_SHIFT;
}

export function rowsTo(entry: i32, scroll: i32, y: i32): i32 {
  return ((ROW_STEP * (entry >> Y_SHIFT) - ((scroll + 0x8000) >> 16) - y) << 22) >> 22;
}
