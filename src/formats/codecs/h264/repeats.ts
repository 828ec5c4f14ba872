/* Pictures that repeat the one before, made without the encoder, and the renumbering that they call for. */
import { macroblockCount, type Size } from './geometry.js';
import { NAL_TYPE, nalType, nalUnit, se, splitNalUnits, u, ue } from './nal-units.js';
import { FRAME_NUM_BITS, FRAME_NUMBERS } from './parameter-sets.js';

/** slice_type P, for the whole picture. */
const SLICE_TYPE = ue(5);
/** dec_ref_pic_marking: the frame before is no longer a reference. Baseline streams leave that to the sliding window. */
const MARKING = '1' + ue(1) + ue(0) + ue(0);

/** A P picture of nothing but P_Skip. Its length depends on the size alone. */
export const skipPicture = (size: Size, frameNumber = 0, isBaseline = false): Buffer =>
  nalUnit(NAL_TYPE.slice, [
    ue(0), // first_mb_in_slice
    SLICE_TYPE,
    ue(0), // pic_parameter_set_id: CAVLC
    u(FRAME_NUM_BITS, frameNumber % FRAME_NUMBERS),
    '00', // the default reference list
    isBaseline ? '0' : MARKING,
    se(0), // slice_qp_delta
    ue(1), // disable_deblocking_filter_idc
    ue(macroblockCount(size)), // mb_skip_run
  ]);

/** Every skip picture that a stream of this size may hold, as NAL units with no start code. */
export const skipUnits = (size: Size): Buffer[] =>
  [false, true].flatMap((isBaseline) =>
    Array.from(
      { length: FRAME_NUMBERS },
      (_, number) => splitNalUnits(skipPicture(size, number, isBaseline))[0]!,
    ),
  );

/**
 * Numbers a frame, in place, by its distance from the last keyframe. A keyframe stays as it is.
 * Emulation prevention takes 22 zeros in a row. No header has them up to frame_num, and no number can make them.
 */
export function setFrameNumber(frame: Uint8Array, number: number): void {
  for (const unit of splitNalUnits(frame)) {
    if (nalType(unit) !== NAL_TYPE.slice) continue;
    const firstMbBits = 2 * Math.clz32(unit.readUIntBE(1, 3) << 8) + 1;
    const idAt = 8 + firstMbBits + SLICE_TYPE.length;
    const position = idAt + ue(unit[idAt >> 3]! & (0x80 >> (idAt & 7)) ? 0 : 1).length;
    const [at, shift] = [position >> 3, 16 - FRAME_NUM_BITS - (position & 7)];
    const others = unit.readUInt16BE(at) & ~((FRAME_NUMBERS - 1) << shift);
    unit.writeUInt16BE(others | ((number % FRAME_NUMBERS) << shift), at);
  }
}
