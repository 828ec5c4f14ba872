/*
 * Long-term reference frames: what was on the screen, kept so that it is a copy when it comes back to the same place.
 * Each has a hash of every macroblock's source, which is far smaller than the source and says as much.
 */
import { reserve } from '../../../simd/assembly/heap';
import { chromaPlane, heightInMbs, keepReference, stride, widthInMbs } from '../frame';
import { above, chromaOffset, left, lumaOffset, mbX, mbY } from '../macroblock';
import { referenceIndexOf } from '../motion-vector';
import { LONG_TERM_FRAMES } from '../syntax';
import { plan } from './frame-plan';
import { keepReferenceGrades } from './history';
import { previousSource, source } from './source';

/** A frame is considered once it has lost this share of its macroblocks, and up to 16 times that after refusals. */
const LOST_SHARE = 128;
const MAX_REFUSALS = 4;
/** What a kept frame is worth halves in this time. */
const HALF_LIFE_MS: f32 = 10_000;
/** A frame replaces one that is worth less than this share of it. At 1, five windows in turn would never be found. */
const REPLACES_BELOW: f32 = 0.5;

/** A hash's lowest bit says that the macroblock has detail, and so is costly to code again. */
const HAS_DETAIL: u64 = 1;
const KEY_BYTES = 24 * 16;
// After those of the long-term frames come two tables that are filled only to choose among them.
const PREVIOUS = LONG_TERM_FRAMES;
const CURRENT = LONG_TERM_FRAMES + 1;

@unmanaged
class LongTermFrames {
  /** When each was kept. */
  timesMs: v128;
  count: i32;
  /** Macroblocks that no reference holds any more, since a frame was last considered. */
  lostCount: i32;
  refusals: i32;
}

let frames = changetype<LongTermFrames>(0);
let key: usize = 0;
let hashes: usize = 0;

export function layOutLongTerm(): void {
  frames = changetype<LongTermFrames>(reserve(offsetof<LongTermFrames>()));
  key = reserve(KEY_BYTES);
  hashes = reserve(8 * (CURRENT + 1) * widthInMbs * heightInMbs);
}

export function initLongTerm(): void {
  for (let at = 0, value: u64 = 1; at < KEY_BYTES; at += 4) {
    value = value * 0x2545f4914f6cd + 0x14057b7ef767;
    store<u32>(key + at, u32(value >> 32));
  }
}

/** The NH hash of UMAC, for two rows. */
function hashRows(sums: v128, rows: usize, keys: usize): v128 {
  const a = i32x4.add(v128.load(rows), v128.load(keys));
  const b = i32x4.add(v128.load(rows + stride), v128.load(keys, 16));
  return i64x2.add(sums, i64x2.add(i64x2.extmul_low_i32x4_u(a, b), i64x2.extmul_high_i32x4_u(a, b)));
}

function hashOf(luma: usize, chroma: usize): u64 {
  const top = v128.load(luma);
  let sums = i64x2.splat(0);
  let changes = sums;
  for (let y = 0; y < 16; y += 2, luma += 2 * stride) {
    sums = hashRows(sums, luma, key + 16 * y);
    changes = v128.or(changes, v128.xor(top, v128.load(luma + stride)));
  }
  for (let y = 16; y < 24; y += 2, chroma += 2 * stride) sums = hashRows(sums, chroma, key + 16 * y);
  const sum = u64(i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1));
  return (sum << 1) | u64(v128.any_true(changes));
}

function hashAt(table: i32, index: i32): u64 {
  return load<u64>(hashes + 8 * ((CURRENT + 1) * index + table));
}

function setHash(table: i32, index: i32, hash: u64): void {
  store<u64>(hashes + 8 * ((CURRENT + 1) * index + table), hash);
}

/** A bit for each long-term frame that has this hash at the macroblock `index`. */
function holders(hash: u64, index: i32): i32 {
  let found = 0;
  for (let frame = 0; frame < frames.count; frame++) found |= i32(hashAt(frame, index) == hash) << frame;
  return found;
}

/** The reference index of a long-term frame that holds the current macroblock, or 0. A neighbour's is cheapest. */
export function findInLongTerm(): i32 {
  if (!plan.longTermCount) return 0;
  const found = holders(hashOf(source + lumaOffset, source + chromaOffset), widthInMbs * mbY + mbX) << 1;
  const beside =
    found & ((1 << referenceIndexOf(left.upperRight)) | (1 << referenceIndexOf(above.lowerLeft)));
  return found ? ctz(beside ? beside : found) : 0;
}

/** Whether what the current macroblock showed in the frame before has detail, and is in no long-term frame. */
export function isLost(): bool {
  const hash = hashOf(previousSource + lumaOffset, previousSource + chromaOffset);
  return (hash & HAS_DETAIL) != 0 && !holders(hash, widthInMbs * mbY + mbX);
}

/** How many long-term frames the next frame can use. A keyframe ends them all. */
export function startLongTerm(isIdr: bool): i32 {
  if (isIdr) frames.count = frames.lostCount = frames.refusals = 0;
  return frames.count;
}

function hashFrame(table: i32, frame: usize): void {
  for (let y = 0; y < heightInMbs; y++) {
    const luma = frame + 16 * stride * y;
    const chroma = frame + chromaPlane + 8 * stride * y;
    for (let x = 0; x < widthInMbs; x++)
      setHash(table, widthInMbs * y + x, hashOf(luma + 16 * x, chroma + 16 * x));
  }
}

/** The macroblocks with detail that would be lost without this table's frame. */
function uniqueCount(table: i32): i32 {
  let count = 0;
  for (let index = 0; index < widthInMbs * heightInMbs; index++) {
    const hash = hashAt(table, index);
    if (!(hash & HAS_DETAIL) || holders(hash, index) & ~(1 << table)) continue;
    count += i32(table == PREVIOUS || (hash != hashAt(PREVIOUS, index) && hash != hashAt(CURRENT, index)));
  }
  return count;
}

function timeAddress(frame: i32): usize {
  return changetype<usize>(frames) + 4 * frame;
}

/** The frame that is missed least, or -1 if all are worth more than the frame before. */
function chooseIndex(leastCount: i32): i32 {
  const hasRoom = frames.count < LONG_TERM_FRAMES;
  // One that holds next to nothing goes before a new one is begun, which takes memory.
  let best = hasRoom ? frames.count : -1;
  let bestWorth = hasRoom ? f32(leastCount) : REPLACES_BELOW * f32(uniqueCount(PREVIOUS));
  for (let frame = 0; frame < frames.count; frame++) {
    const halfLives = f32(u32(plan.timeMs - load<i32>(timeAddress(frame)))) / HALF_LIFE_MS;
    const worth = f32(uniqueCount(frame)) * (hasRoom ? 1 : Mathf.pow(0.5, halfLives));
    if (worth >= bestWorth) continue;
    best = frame;
    bestWorth = worth;
  }
  return best;
}

/** After a P frame, in which `lostCount` macroblocks were lost. Returns the LongTermFrameIdx that the frame before gets, or -1. */
export function keepFrameBefore(lostCount: i32): i32 {
  const leastCount = (widthInMbs * heightInMbs) / LOST_SHARE + 1;
  frames.lostCount += lostCount;
  if (frames.lostCount < leastCount << frames.refusals) return -1;
  frames.lostCount = 0;
  hashFrame(PREVIOUS, previousSource);
  if (frames.count) hashFrame(CURRENT, source);
  const frame = chooseIndex(leastCount);
  frames.refusals = frame < 0 ? min(frames.refusals + 1, MAX_REFUSALS) : 0;
  if (frame < 0) return -1;
  for (let index = 0; index < widthInMbs * heightInMbs; index++)
    setHash(frame, index, hashAt(PREVIOUS, index));
  keepReference(frame);
  keepReferenceGrades(frame);
  store<i32>(timeAddress(frame), plan.timeMs);
  frames.count = max(frames.count, frame + 1);
  return frame;
}
