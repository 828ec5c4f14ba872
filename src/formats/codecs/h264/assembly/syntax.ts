/* Values of syntax elements that the encoder writes and the decoder expects. */

/** nal_unit_type (table 7-1). */
export const NON_IDR_SLICE = 1;
export const IDR_SLICE = 5;

/** slice_type (table 7-6), where all slices of the picture are of one type. */
export const P_SLICE = 5;
export const I_SLICE = 7;

// As in the parameter sets.
export const FRAME_NUM_BITS = 4;
export const INITIAL_QP = 26;
/** With the frame before, they are the four references that every level has room for. */
export const LONG_TERM_FRAMES = 3;

/** disable_deblocking_filter_idc. */
export const enum Deblocking {
  None = 1,
  WithinSlice,
}

/** memory_management_control_operation (table 7-9). */
export const enum Marking {
  End,
  Unused,
  ToLongTerm = 3,
  LimitLongTerm,
}

/** mb_type (table 7-11). In a P slice the intra types start at `INTRA_TYPES_IN_P`. */
export const I_NXN = 0;
export const I_16X16 = 1;
export const I_PCM = 25;

export const INTRA_TYPES_IN_P = 5;

/** CodedBlockPatternChroma (table 7-15), in its place in coded_block_pattern. */
export const CHROMA_DC_ONLY = 16;
export const CHROMA_AC = 32;
export const ALL_LUMA = 15;

export const PATTERN_COUNT = 48;

/** Table 9-4: coded_block_pattern by codeNum, for Intra 4x4 and then for inter macroblocks. */
// prettier-ignore
export const CODED_BLOCK_PATTERNS = memory.data<u8>([
  47, 31, 15, 0, 23, 27, 29, 30, 7, 11, 13, 14, 39, 43, 45, 46, 16, 3, 5, 10, 12, 19, 21, 26,
  28, 35, 37, 42, 44, 1, 2, 4, 8, 17, 18, 20, 24, 6, 9, 22, 25, 32, 33, 34, 36, 40, 38, 41,

  0, 16, 1, 2, 4, 8, 32, 3, 5, 10, 12, 15, 47, 7, 11, 13, 14, 6, 9, 31, 35, 37, 42, 44,
  33, 34, 36, 40, 39, 43, 45, 46, 17, 18, 20, 24, 19, 21, 26, 28, 23, 27, 29, 30, 22, 25, 38, 41,
]);
