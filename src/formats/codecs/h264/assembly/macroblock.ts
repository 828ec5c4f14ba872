/* The current macroblock, its neighbours (6.4.9) and what is predicted from their syntax elements. */
import { reserve } from '../../simd/assembly/heap';
import { chromaPlane, copyEightRows, copySixteenRows, heightInMbs, stride, widthInMbs } from './frame';
import { ALL_LUMA, CHROMA_AC } from './syntax';

export const enum Kind {
  Inter,
  Intra4x4,
  Intra16x16,
  Pcm,
  Unavailable,
}

/** The partitions of an inter macroblock, numbered as mb_type is (table 7-13): 16x16, two of 16x8, two of 8x16, four of 8x8. */
export const enum Shape {
  Whole,
  Stacked,
  SideBySide,
  Quarters,
}

/** A partition is known by the first of its 8x8 blocks, or quadrants, 0 to 3. This has a bit for each partition. */
export function partitionsOf(shape: Shape): i32 {
  return (0xf351 >> (4 * shape)) & 15;
}

/** A bit for each quadrant of a partition. */
export function quadrantsOf(shape: Shape, partition: i32): i32 {
  return ((0x153f >> (4 * shape)) & 15) << partition;
}

/** Blocks 0 to 15 are luma, by luma4x4BlkIdx. Each chroma component has four more. */
export const CB_BLOCKS = 16;
export const CR_BLOCKS = 20;
export const INTRA_4X4_DC = 2;

/** With the levels in the workspace, this is all that passes from analysis to entropy coding. */
@unmanaged
export class Macroblock {
  /** Intra4x4PredMode, a byte for each luma block. */
  modes: v128;
  /** TotalCoeff, a byte for each block. The two fields are one array. */
  lumaCounts: v128;
  chromaCounts: u64;
  /** A vector for each 8x8 block. They are zero unless the kind is `Inter`. */
  upperLeft: i32;
  upperRight: i32;
  lowerLeft: i32;
  lowerRight: i32;
  /** The size of each 8x8 block's mvd_l0, as CABAC's contexts need it: a byte for x and one for y. */
  vectorDifferences: u64;
  kind: u8;
  shape: u8;
  /** coded_block_pattern. */
  pattern: u8;
  /** intra_chroma_pred_mode, and zero where there is none. */
  chromaMode: u8;
  /** A bit for each of the three blocks of DC levels that has any. Only CABAC sets these two. */
  codedDc: u8;
  isSkipped: bool;
  /** Intra16x16PredMode. */
  lumaDirection: u8;
  qp: u8;
  /** The two frames differ here, so a macroblock that stays as it is must be copied. */
  isStale: bool;
  isFiltered: bool;
}

const RECORD_BYTES = 80;
const COUNTS = 16;
/** More than any two real counts together. */
export const NO_COUNT = 64;

export let mbX = 0;
export let mbY = 0;
/** Where its samples start within any frame. */
export let lumaOffset: usize = 0;
export let chromaOffset: usize = 0;
export let macroblock = changetype<Macroblock>(0);
export let left = changetype<Macroblock>(0);
export let above = changetype<Macroblock>(0);

let records: usize = 0;
let unavailable = changetype<Macroblock>(0);
/** Our slices are whole rows. */
let firstRowOfSlice = 0;

export function layOutMacroblocks(): void {
  unavailable = changetype<Macroblock>(reserve(RECORD_BYTES));
  records = reserve(RECORD_BYTES * widthInMbs * heightInMbs);
}

export function initMacroblocks(): void {
  unavailable.kind = u8(Kind.Unavailable);
  unavailable.pattern = u8(ALL_LUMA);
  unavailable.modes = i8x16.splat(-1);
  memory.fill(changetype<usize>(unavailable) + COUNTS, u8(NO_COUNT), 24);
}

export function macroblockAt(x: i32, y: i32): Macroblock {
  return changetype<Macroblock>(records + RECORD_BYTES * (y * widthInMbs + x));
}

export function startSlice(firstRow: i32): void {
  firstRowOfSlice = firstRow;
}

export function moveTo(x: i32, y: i32): void {
  mbX = x;
  mbY = y;
  lumaOffset = 16 * (stride * y + x);
  chromaOffset = chromaPlane + 8 * stride * y + 16 * x;
  macroblock = macroblockAt(x, y);
  left = x > 0 ? macroblockAt(x - 1, y) : unavailable;
  above = y > firstRowOfSlice ? macroblockAt(x, y - 1) : unavailable;
}

export function aboveRight(): Macroblock {
  return mbY > firstRowOfSlice && mbX + 1 < widthInMbs ? macroblockAt(mbX + 1, mbY - 1) : unavailable;
}

export function aboveLeft(): Macroblock {
  return mbY > firstRowOfSlice && mbX > 0 ? macroblockAt(mbX - 1, mbY - 1) : unavailable;
}

export function isAvailable(neighbour: Macroblock): bool {
  return neighbour !== unavailable;
}

/** Makes the record that of a macroblock with no coefficients. Intra 4x4 keeps the modes that were set. */
export function setKind(kind: Kind, vector: i32): void {
  const record = macroblock;
  record.kind = u8(kind);
  record.shape = record.chromaMode = 0;
  record.isSkipped = false;
  record.vectorDifferences = 0;
  record.pattern = u8(kind == Kind.Pcm ? ALL_LUMA | CHROMA_AC : 0);
  record.codedDc = kind == Kind.Pcm ? 7 : 0;
  v128.store(changetype<usize>(record), i32x4.splat(vector), offsetof<Macroblock>('upperLeft'));
  if (kind != Kind.Intra4x4) record.modes = i8x16.splat(i8(INTRA_4X4_DC));
  // 9.2.1 counts 16 coefficients in every block of I_PCM.
  record.lumaCounts = i8x16.splat(kind == Kind.Pcm ? 16 : 0);
  record.chromaCounts = i64x2.extract_lane(record.lumaCounts, 0);
}

/** The address of its four vectors. */
export function vectorsOf(record: Macroblock): usize {
  return changetype<usize>(record) + offsetof<Macroblock>('upperLeft');
}

export function vectorAt(record: Macroblock, quadrant: i32): i32 {
  return load<i32>(vectorsOf(record) + 4 * quadrant);
}

/** After `setKind`, and with the record's shape set. */
export function setVector(partition: i32, vector: i32): void {
  for (let rest = quadrantsOf(macroblock.shape, partition); rest; rest &= rest - 1)
    store<i32>(vectorsOf(macroblock) + 4 * ctz(rest), vector);
}

/** Where a quadrant's luma starts within any frame. */
export function quadrantOffset(quadrant: i32): usize {
  return lumaOffset + 8 * (stride * (quadrant >> 1) + (quadrant & 1));
}

/** Whether mb_qp_delta and residual are present. */
export function hasResidual(): bool {
  return macroblock.pattern != 0 || macroblock.kind == Kind.Intra16x16;
}

export function copyMacroblock(fromFrame: usize, toFrame: usize): void {
  copySixteenRows(fromFrame + lumaOffset, toFrame + lumaOffset);
  copyEightRows(fromFrame + chromaOffset, toFrame + chromaOffset);
}

/** The column of a luma block, 0 to 3 (6.4.3). */
export function blockX(block: i32): i32 {
  return (block & 1) | ((block >> 1) & 2);
}

export function blockY(block: i32): i32 {
  return ((block >> 1) & 1) | ((block >> 2) & 2);
}

/** Where a luma block's samples start within any frame. */
export function blockOffset(block: i32): usize {
  return lumaOffset + 4 * (stride * blockY(block) + blockX(block));
}

// 6.4.11.4 and 6.4.11.5: the block to the left of each block and the one above, plus 32 if in another macroblock.
// prettier-ignore
const LEFT_BLOCK = memory.data<u8>([
  37, 0, 39, 2, 1, 4, 3, 6, 45, 8, 47, 10, 9, 12, 11, 14, 49, 16, 51, 18, 53, 20, 55, 22,
]);
// prettier-ignore
const ABOVE_BLOCK = memory.data<u8>([
  42, 43, 0, 1, 46, 47, 4, 5, 2, 3, 8, 9, 6, 7, 12, 13, 50, 51, 16, 17, 54, 55, 20, 21,
]);

function neighbourByte(table: usize, other: Macroblock, block: i32, field: usize): i32 {
  const entry = load<u8>(table + block);
  return load<i8>(changetype<usize>(select(other, macroblock, entry >= 32)) + field + (entry & 31));
}

export function setCount(block: i32, totalCoeff: i32): void {
  store<u8>(changetype<usize>(macroblock) + block, totalCoeff, COUNTS);
}

/** TotalCoeff of the block to the left, and above it that of the block above. */
export function neighbourCounts(block: i32): i32 {
  return (
    neighbourByte(LEFT_BLOCK, left, block, COUNTS) | (neighbourByte(ABOVE_BLOCK, above, block, COUNTS) << 8)
  );
}

/** nC (9.2.1). */
export function predictCount(block: i32): i32 {
  const sum =
    neighbourByte(LEFT_BLOCK, left, block, COUNTS) + neighbourByte(ABOVE_BLOCK, above, block, COUNTS);
  return select((sum + 1) >> 1, sum & (NO_COUNT - 1), sum < NO_COUNT);
}

export function setMode(block: i32, mode: i32): void {
  store<u8>(changetype<usize>(macroblock) + block, mode);
}

export function modeOf(block: i32): i32 {
  return load<u8>(changetype<usize>(macroblock) + block);
}

/** predIntra4x4PredMode (8.3.1.1). */
export function predictMode(block: i32): i32 {
  const mode = min(neighbourByte(LEFT_BLOCK, left, block, 0), neighbourByte(ABOVE_BLOCK, above, block, 0));
  return select(INTRA_4X4_DC, mode, mode < 0);
}
