/* Buffers for one macroblock. Slices that run at the same time each have their own. */

/** After the 24 blocks of samples come the blocks of DC levels. */
export const LUMA_DC_BLOCK = 24;
export const CHROMA_DC_BLOCKS = 25;
export const BLOCK_BYTES = 32;

const DC_VALUES = 0;
const RESIDUAL = DC_VALUES + 64;
const PREDICTIONS = RESIDUAL + 128;
const SIGNIFICANCE = PREDICTIONS + 9 * 16;
const LEVELS = SIGNIFICANCE + 80;
const SAVED_ROWS = LEVELS + 27 * BLOCK_BYTES;
const PADDED_ROWS = SAVED_ROWS + 24 * 16;
export const PADDED_STRIDE = 32;
export const WORKSPACE_BYTES = PADDED_ROWS + 21 * PADDED_STRIDE;

/** Table 8-13 for blocks that are stored column by column, as the SIMD transform leaves them. */
const ZIGZAG = memory.data<u8>([0, 4, 1, 2, 5, 8, 12, 9, 6, 3, 7, 10, 13, 14, 11, 15], 16);

let workspace: usize = 0;

export function useWorkspace(address: usize): void {
  workspace = address;
}

/** Sixteen 16-bit transform coefficient levels. */
export function levelsOf(block: i32): usize {
  return workspace + BLOCK_BYTES * block + LEVELS;
}

/** The address of the level at `position` in scan order. */
export function levelAt(levels: usize, position: i32): usize {
  return levels + 2 * usize(load<u8>(position, ZIGZAG));
}

/** The two halves of a block as 16 bytes. Large levels saturate. */
export function inScanOrder(first: v128, last: v128): v128 {
  return v128.swizzle(i8x16.narrow_i16x8_s(first, last), v128.load(ZIGZAG));
}

/** A bit for each level that is not zero, in scan order. */
export function significanceOf(block: i32): i32 {
  return load<u16>(workspace + 2 * block, SIGNIFICANCE);
}

export function setSignificance(block: i32, bits: i32): void {
  store<u16>(workspace + 2 * block, bits, SIGNIFICANCE);
}

export function clearBlock(block: i32): void {
  v128.store(levelsOf(block), i16x8.splat(0));
  v128.store(levelsOf(block), i16x8.splat(0), 16);
  setSignificance(block, 0);
}

/** Sixteen 32-bit values on their way through a DC transform. */
export function dcValues(): usize {
  return workspace + DC_VALUES;
}

/** Two times four rows of eight 16-bit residual samples. */
export function residualRows(): usize {
  return workspace + RESIDUAL;
}

/** The 16 samples that an Intra 4x4 mode predicts. */
export function predictionOf(mode: i32): usize {
  return workspace + PREDICTIONS + 16 * mode;
}

/** The 16 luma rows and the 8 chroma rows of a prediction. */
export function savedRows(): usize {
  return workspace + SAVED_ROWS;
}

/** The samples around a block that reaches outside the reference. */
export function paddedRows(): usize {
  return workspace + PADDED_ROWS;
}
