/* slice_header (7.3.3). It is written last, in front of the slice's data, because it says what analysis found. */
import { widthInMbs } from '../frame';
import {
  Deblocking,
  FRAME_NUM_BITS,
  I_SLICE,
  INITIAL_QP,
  LONG_TERM_FRAMES,
  Marking,
  P_SLICE,
} from '../syntax';
import {
  alignWithOnes,
  alignWithZeros,
  finishWriting,
  writeBits,
  writeLongUnsigned,
  writeSigned,
  writeUnsigned,
} from './bit-writer';
import { plan } from './frame-plan';
import { SliceData } from './slice-data';

/** More than the longest header and a word of the bit writer. */
export const HEADER_BYTES = 32;

/**
 * dec_ref_pic_marking (7.3.3.3). The frame before always stops being a short-term reference, so that the list of
 * references is the same however many repeats come between two frames.
 */
function writeMarking(): void {
  writeBits(i32(!plan.isBaseline), 1);
  if (plan.isBaseline) return;
  const isKept = plan.longTermIndex >= 0;
  if (isKept) {
    writeUnsigned(Marking.LimitLongTerm);
    writeUnsigned(LONG_TERM_FRAMES);
  }
  writeUnsigned(isKept ? Marking.ToLongTerm : Marking.Unused);
  writeUnsigned(0); // difference_of_pic_nums_minus1
  if (isKept) writeUnsigned(plan.longTermIndex);
  writeUnsigned(Marking.End);
}

export function writeSliceHeader(firstRow: i32, isDeblocked: bool): void {
  writeLongUnsigned(widthInMbs * firstRow);
  writeUnsigned(plan.isIdr ? I_SLICE : P_SLICE);
  writeUnsigned(i32(plan.isCabac)); // pic_parameter_set_id
  writeBits(plan.frameNum, FRAME_NUM_BITS);
  if (plan.isIdr) {
    writeLongUnsigned(plan.idrPicId);
    writeBits(0, 2); // no_output_of_prior_pics_flag, long_term_reference_flag
  } else {
    writeBits(i32(plan.longTermCount > 0), 1);
    if (plan.longTermCount) writeUnsigned(plan.longTermCount); // num_ref_idx_l0_active_minus1
    writeBits(0, 1); // ref_pic_list_modification_flag_l0
    writeMarking();
    if (plan.isCabac) writeUnsigned(0); // cabac_init_idc
  }
  writeSigned(plan.movingQp - INITIAL_QP);
  writeUnsigned(isDeblocked ? Deblocking.WithinSlice : Deblocking.None);
  if (isDeblocked) writeBits(3, 2); // both offsets are se(0)
}

/** Moves the data, which ends at `end`, up to the header. Returns where it ends now. */
export function appendSliceData(data: SliceData, end: usize): usize {
  let from = data.start;
  for (let left = data.unalignedBits; left > 0; left -= 32, from += 4) {
    const count = min(left, 32);
    writeBits(bswap<u32>(load<u32>(from)) >> (32 - count), count);
  }
  if (plan.isCabac) alignWithOnes();
  else alignWithZeros();
  const to = finishWriting();
  const aligned = data.start + ((data.unalignedBits + 7) >> 3);
  memory.copy(to, aligned, end - aligned);
  return to + end - aligned;
}
