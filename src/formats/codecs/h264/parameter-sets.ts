/* The one sequence parameter set and the one picture parameter set of a recording. Quality changes neither. */
import { inMacroblocks, macroblockCount, type Size } from './geometry.js';
import { NAL_TYPE, nalUnit, se, splitNalUnits, u, ue } from './nal-units.js';

export const FRAME_NUM_BITS = 4;
export const FRAME_NUMBERS = 2 ** FRAME_NUM_BITS;

/**
 * Table A-1: level_idc, MaxMBPS and MaxFS. The levels below 3.1 allow shorter vectors and fewer bits than a small
 * screen can need. Level 4.1 has the sizes of level 4, and room for 50 Mbit/s.
 */
const LEVELS = [
  [31, 108_000, 3600],
  [32, 216_000, 5120],
  [41, 245_760, 8192],
  [42, 522_240, 8704],
  [50, 589_824, 22_080],
  [51, 983_040, 36_864],
  [52, 2_073_600, 36_864],
  [60, 4_177_920, 139_264],
  [61, 8_355_840, 139_264],
  [62, 16_711_680, 139_264],
] as const;

/** level_idc (A.3.1). A rate that no level allows gets the highest. */
export function levelOf(size: Size, fps: number): number {
  const count = macroblockCount(size);
  const longestSide = inMacroblocks(Math.max(size.width, size.height));
  const level = LEVELS.find(
    ([, maxRate, maxCount]) =>
      count * fps <= maxRate && count <= maxCount && longestSide ** 2 <= 8 * maxCount,
  );
  return (level ?? LEVELS.at(-1)!)[0];
}

/** Table E-4. We write sRGB's, the screen's own. Recordings of earlier releases have BT.709's. */
const TRANSFERS = [13, 1] as const;

/** E.1.1. The container holds the timing. */
const vui = (transfer: number): string[] => [
  '1' + u(8, 1), // aspect_ratio_idc: square samples
  '0', // overscan_info_present_flag
  '1' + u(3, 5) + '0', // video_format unspecified, limited range
  '1' + u(8, 1) + u(8, transfer) + u(8, 1), // BT.709 primaries and matrix
  '1' + ue(1) + ue(1), // chroma sits at the centre of its four pixels
  '0000', // no timing, HRD or pic_struct
  '1', // bitstream_restriction_flag
  '1', // motion_vectors_over_pic_boundaries_flag
  ue(0) + ue(0), // no further limit on the bytes of a picture or the bits of a macroblock
  ue(13) + ue(11), // log2_max_mv_length, horizontal and vertical
  ue(0), // max_num_reorder_frames
  ue(1), // max_dec_frame_buffering
];

/** 7.3.2.1.1. Cropping counts pairs of pixels, so an odd side gains one. */
export function sequenceParameterSet(
  { width, height }: Size,
  level: number,
  transfer: number = TRANSFERS[0],
): Buffer {
  const [right, bottom] = [width, height].map((side) => 8 * inMacroblocks(side) - Math.ceil(side / 2));
  return nalUnit(NAL_TYPE.sps, [
    u(8, 66) + '11000000', // Constrained Baseline
    u(8, level),
    ue(0), // seq_parameter_set_id
    ue(FRAME_NUM_BITS - 4),
    ue(2), // pic_order_cnt_type: the order of decoding
    ue(1), // max_num_ref_frames
    '0', // gaps_in_frame_num_value_allowed_flag
    ue(inMacroblocks(width) - 1),
    ue(inMacroblocks(height) - 1),
    '1', // frame_mbs_only_flag
    '1', // direct_8x8_inference_flag
    right || bottom ? '1' + ue(0) + ue(right!) + ue(0) + ue(bottom!) : '0',
    '1', // vui_parameters_present_flag
    ...vui(transfer),
  ]);
}

const LEVEL_BYTE = 3;

/** Takes a NAL unit with no start code. */
export const isOwnSps = (unit: Uint8Array, size: Size): boolean =>
  TRANSFERS.some((transfer) =>
    splitNalUnits(sequenceParameterSet(size, unit[LEVEL_BYTE] ?? 0, transfer))[0]!.equals(unit),
  );

/**
 * pic_init_qs_minus26 means nothing without SP and SI slices, and other encoders leave it at 0. This value marks
 * a stream as one that our decoder can read. A wider subset needs another.
 */
const SUBSET_MARK = -19;

/** 7.3.2.2. */
export const PICTURE_PARAMETER_SET = nalUnit(NAL_TYPE.pps, [
  ue(0) + ue(0), // its own id, and that of the sequence parameter set
  '0', // entropy_coding_mode_flag: CAVLC
  '0', // bottom_field_pic_order_in_frame_present_flag
  ue(0), // num_slice_groups_minus1
  ue(0) + ue(0), // one reference in each list
  '000', // no weighted prediction
  se(0), // pic_init_qp_minus26
  se(SUBSET_MARK),
  se(0), // chroma_qp_index_offset
  '1', // deblocking_filter_control_present_flag
  '0', // constrained_intra_pred_flag
  '0', // redundant_pic_cnt_present_flag
]);

const OWN_PPS = splitNalUnits(PICTURE_PARAMETER_SET)[0]!;

/** Takes a NAL unit with no start code, as MP4's avcC holds it. */
export const isOwnPps = (unit: Uint8Array): boolean => OWN_PPS.equals(unit);

/** Whether a keyframe is from our encoder. Any other needs a complete decoder. */
export const isOwnStream = (keyframe: Uint8Array): boolean => splitNalUnits(keyframe).some(isOwnPps);
