/* Turns source minus prediction into levels, and reconstructs from those. The prediction is in the current frame. */
import { evenBytes, oddBytes } from '../../../simd/assembly/lanes';
import { current, stride } from '../frame';
import { hadamard2x2, hadamard4x4 } from '../inverse-transform';
import { blockOffset, blockX, blockY, CB_BLOCKS, chromaOffset, CR_BLOCKS } from '../macroblock';
import { reconstructChroma, reconstructInterLuma, reconstructIntra16x16 } from '../reconstruction';
import { ALL_LUMA, CHROMA_AC, CHROMA_DC_ONLY } from '../syntax';
import {
  BLOCK_BYTES,
  CHROMA_DC_BLOCKS,
  clearBlock,
  dcValues,
  levelAt,
  levelsOf,
  LUMA_DC_BLOCK,
  setSignificance,
} from '../workspace';
import { forwardTransform } from './forward-transform';
import { chromaQuantiser, findSignificance, lumaQuantiser, qp, quantise, quantiseDc } from './quantisation';
import { isLowerHalfCropped, source } from './source';

/** Inter levels whose squares add up to no more than this, in four blocks, cost more bits than they are worth. */
const NEGLIGIBLE_ENERGY = 2;

function lumaDifference(offset: usize): v128 {
  return i16x8.sub(v128.load8x8_u(source + offset), v128.load8x8_u(current + offset));
}

function transformLumaPair(block: i32): void {
  const offset = blockOffset(block);
  forwardTransform(
    lumaDifference(offset),
    lumaDifference(offset + stride),
    lumaDifference(offset + 2 * stride),
    lumaDifference(offset + 3 * stride),
    levelsOf(block),
  );
}

function energyOfFour(firstBlock: i32): i32 {
  let sums = i32x4.splat(0);
  for (let at = levelsOf(firstBlock), end = at + 4 * BLOCK_BYTES; at < end; at += BLOCK_BYTES) {
    const first = v128.load(at);
    const last = v128.load(at, 16);
    sums = i32x4.add(sums, i32x4.add(i32x4.dot_i16x8_s(first, first), i32x4.dot_i16x8_s(last, last)));
  }
  sums = i32x4.add(sums, v128.shuffle<u32>(sums, sums, 2, 3, 0, 1));
  return i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1);
}

/** `exactBlocks` has a bit for each block that is to get no levels. Returns CodedBlockPatternLuma. */
export function codeInterLuma(keepsDetail: bool, exactBlocks: i32): i32 {
  const quantiser = lumaQuantiser(keepsDetail);
  if (isLowerHalfCropped()) exactBlocks |= 0xff00;
  let pattern = 0;
  for (let first = 0; first < 16; first += 4) {
    if (((exactBlocks >> first) & 15) == 15) continue;
    let significance = 0;
    for (let block = first; block < first + 4; block++) {
      if (!(block & 1)) transformLumaPair(block);
      if (exactBlocks & (1 << block)) clearBlock(block);
      else significance |= quantise(block, quantiser, true);
    }
    if (significance && energyOfFour(first) > NEGLIGIBLE_ENERGY) pattern |= 1 << (first >> 2);
  }
  if (pattern) reconstructInterLuma(pattern, qp);
  return pattern;
}

/** Returns CodedBlockPatternLuma. */
export function codeIntra16x16Luma(keepsDetail: bool): i32 {
  const quantiser = lumaQuantiser(keepsDetail);
  const values = dcValues();
  let significance = 0;
  for (let block = 0; block < 16; block += 2) {
    transformLumaPair(block);
    const dc = values + 16 * blockX(block) + 4 * blockY(block);
    store<i32>(dc, load<i16>(levelsOf(block)));
    store<i32>(dc, load<i16>(levelsOf(block + 1)), 16);
    significance |= quantise(block, quantiser, false) | quantise(block + 1, quantiser, false);
  }
  hadamard4x4(values);
  for (let i = 0; i < 16; i++)
    store<i16>(levelsOf(LUMA_DC_BLOCK) + 2 * i, quantiseDc(load<i32>(values + 4 * i), quantiser, 2));
  if (findSignificance(LUMA_DC_BLOCK) | significance) reconstructIntra16x16(qp);
  return significance ? ALL_LUMA : 0;
}

function cbDifference(offset: usize): v128 {
  return i16x8.sub(evenBytes(v128.load(source + offset)), evenBytes(v128.load(current + offset)));
}

function crDifference(offset: usize): v128 {
  return i16x8.sub(oddBytes(v128.load(source + offset)), oddBytes(v128.load(current + offset)));
}

function transformChroma(): void {
  for (let half = 0; half < 2; half++) {
    const row0 = chromaOffset + 4 * stride * half;
    const row1 = row0 + stride;
    const row2 = row1 + stride;
    const row3 = row2 + stride;
    const cb = levelsOf(CB_BLOCKS + 2 * half);
    const cr = levelsOf(CR_BLOCKS + 2 * half);
    forwardTransform(cbDifference(row0), cbDifference(row1), cbDifference(row2), cbDifference(row3), cb);
    forwardTransform(crDifference(row0), crDifference(row1), crDifference(row2), crDifference(row3), cr);
  }
}

function quantiseChromaDc(component: i32, quantiser: usize): i32 {
  const blocks = levelsOf(CB_BLOCKS + 4 * component);
  const values = dcValues();
  hadamard2x2(load<i16>(blocks), load<i16>(blocks, 32), load<i16>(blocks, 64), load<i16>(blocks, 96), values);
  let significance = 0;
  for (let i = 0; i < 4; i++) {
    const level = quantiseDc(load<i32>(values + 4 * i), quantiser, 1);
    store<i16>(levelAt(levelsOf(CHROMA_DC_BLOCKS + component), i), level);
    significance |= i32(level != 0) << i;
  }
  setSignificance(CHROMA_DC_BLOCKS + component, significance);
  return significance;
}

function quantiseChromaAc(component: i32, quantiser: usize, keepsDetail: bool): bool {
  const first = CB_BLOCKS + 4 * component;
  let significance = 0;
  for (let block = first; block < first + 4; block++) significance |= quantise(block, quantiser, false);
  if (!significance) return false;
  if (keepsDetail || energyOfFour(first) > NEGLIGIBLE_ENERGY) return true;
  for (let block = first; block < first + 4; block++) clearBlock(block);
  return false;
}

/** Returns the chroma part of coded_block_pattern. */
export function codeChroma(keepsDetail: bool): i32 {
  const quantiser = chromaQuantiser(keepsDetail);
  let pattern = 0;
  transformChroma();
  for (let component = 0; component < 2; component++) {
    if (quantiseChromaDc(component, quantiser)) pattern = max(pattern, CHROMA_DC_ONLY);
    if (quantiseChromaAc(component, quantiser, keepsDetail)) pattern = CHROMA_AC;
  }
  if (pattern) reconstructChroma(qp);
  return pattern;
}
