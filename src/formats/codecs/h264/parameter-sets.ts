/* The parameter sets of a recording. Quality changes none of them. */
import { inMacroblocks, type Size } from './geometry.js';
import { levelOf } from './levels.js';
import { NAL_TYPE, nalUnit, se, splitNalUnits, u, ue } from './nal-units.js';

export const FRAME_NUM_BITS = 4;
export const FRAME_NUMBERS = 2 ** FRAME_NUM_BITS;

interface Subset {
  /** profile_idc and the constraint flags. */
  profile: string;
  references: number;
  /** Table E-4. */
  transfer: number;
}

/** Main profile, with sRGB's transfer, which is the screen's own. */
const MAIN: Subset = { profile: u(8, 77) + '01000000', references: 4, transfer: 13 };
/** What earlier releases wrote: Constrained Baseline with BT.709's transfer. */
const BASELINE: Subset = { profile: u(8, 66) + '11000000', references: 1, transfer: 1 };

/** E.1.1. The container holds the timing. */
const vui = ({ transfer, references }: Subset): string[] => [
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
  ue(references), // max_dec_frame_buffering
];

/** 7.3.2.1.1. Cropping counts pairs of pixels, so an odd side gains one. */
export function sequenceParameterSet({ width, height }: Size, level: number, subset = MAIN): Buffer {
  const [right, bottom] = [width, height].map((side) => 8 * inMacroblocks(side) - Math.ceil(side / 2));
  return nalUnit(NAL_TYPE.sps, [
    subset.profile,
    u(8, level),
    ue(0), // seq_parameter_set_id
    ue(FRAME_NUM_BITS - 4),
    ue(2), // pic_order_cnt_type: the order of decoding
    ue(subset.references), // max_num_ref_frames
    '0', // gaps_in_frame_num_value_allowed_flag
    ue(inMacroblocks(width) - 1),
    ue(inMacroblocks(height) - 1),
    '1', // frame_mbs_only_flag
    '1', // direct_8x8_inference_flag
    right || bottom ? '1' + ue(0) + ue(right!) + ue(0) + ue(bottom!) : '0',
    '1', // vui_parameters_present_flag
    ...vui(subset),
  ]);
}

const LEVEL_BYTE = 3;

/** Takes a NAL unit with no start code. */
export const isOwnSps = (unit: Uint8Array, size: Size): boolean =>
  [MAIN, BASELINE].some((subset) =>
    splitNalUnits(sequenceParameterSet(size, unit[LEVEL_BYTE] ?? 0, subset))[0]!.equals(unit),
  );

/**
 * pic_init_qs_minus26 means nothing without SP and SI slices, and other encoders leave it at 0. These values mark
 * a stream as one that our decoder can read. A wider subset needs another.
 */
const SUBSET_MARK = -20;
const BASELINE_MARK = -19;

/** 7.3.2.2. Its id is 0 for CAVLC and 1 for CABAC. */
const pictureParameterSet = (id: number, mark: number): Buffer =>
  nalUnit(NAL_TYPE.pps, [
    ue(id) + ue(0), // its own id, and that of the sequence parameter set
    u(1, id), // entropy_coding_mode_flag
    '0', // bottom_field_pic_order_in_frame_present_flag
    ue(0), // num_slice_groups_minus1
    ue(0) + ue(0), // one reference in each list, unless a slice says otherwise
    '000', // no weighted prediction
    se(0), // pic_init_qp_minus26
    se(mark),
    se(0), // chroma_qp_index_offset
    '1', // deblocking_filter_control_present_flag
    '0', // constrained_intra_pred_flag
    '0', // redundant_pic_cnt_present_flag
  ]);

const PICTURE_PARAMETER_SETS = Buffer.concat([0, 1].map((id) => pictureParameterSet(id, SUBSET_MARK)));

/** As they stand before every keyframe. */
export const parameterSetsFor = (size: Size, fps: number): Buffer =>
  Buffer.concat([sequenceParameterSet(size, levelOf(size, fps)), PICTURE_PARAMETER_SETS]);

const BASELINE_PPS = splitNalUnits(pictureParameterSet(0, BASELINE_MARK))[0]!;
const OWN_PPS = [...splitNalUnits(PICTURE_PARAMETER_SETS), BASELINE_PPS];

/** These two take a NAL unit with no start code, as MP4's avcC holds it. */
export const isOwnPps = (unit: Uint8Array): boolean => OWN_PPS.some((own) => own.equals(unit));
export const isBaselinePps = (unit: Uint8Array): boolean => BASELINE_PPS.equals(unit);

/** Whether a keyframe is from our encoder. Any other needs a complete decoder. */
export const isOwnStream = (keyframe: Uint8Array): boolean => splitNalUnits(keyframe).some(isOwnPps);
