/* Parses slice_header (7.3.3). */
import { reserve } from '../../../simd/assembly/heap';
import { widthInMbs } from '../frame';
import { QP_COUNT } from '../scaling';
import {
  Deblocking,
  FRAME_NUM_BITS,
  I_SLICE,
  INITIAL_QP,
  LONG_TERM_FRAMES,
  Marking,
  P_SLICE,
} from '../syntax';
import { check, readBits, readSigned, readUnsigned, skipBits } from './bit-reader';

@unmanaged
export class SliceHeader {
  isIdr: bool;
  isCabac: bool;
  isDeblocked: bool;
  qp: i32;
  /** The highest reference index. */
  longTermCount: i32;
  /** The LongTermFrameIdx that the frame before gets, or -1. */
  longTermIndex: i32;
}

export let header = changetype<SliceHeader>(0);

export function layOutSliceHeader(): void {
  header = changetype<SliceHeader>(reserve(offsetof<SliceHeader>()));
}

/** dec_ref_pic_marking (7.3.3.3). `keptCount` long-term frames exist, and the next may be begun. */
function readMarking(keptCount: i32): void {
  if (!readBits(1)) return;
  const first = readUnsigned(Marking.LimitLongTerm);
  if (first == Marking.LimitLongTerm) {
    check(readUnsigned(LONG_TERM_FRAMES) == LONG_TERM_FRAMES);
    check(readUnsigned(Marking.ToLongTerm) == Marking.ToLongTerm);
  } else check(first == Marking.Unused);
  readUnsigned(0); // difference_of_pic_nums_minus1
  if (first == Marking.LimitLongTerm)
    header.longTermIndex = readUnsigned(min(keptCount, LONG_TERM_FRAMES - 1));
  readUnsigned(Marking.End);
}

export function readSliceHeader(firstMb: i32, isIdr: bool, keptCount: i32): void {
  header.isIdr = isIdr;
  header.longTermCount = 0;
  header.longTermIndex = -1;
  check(readUnsigned(firstMb) == firstMb && firstMb % widthInMbs == 0);
  check(readUnsigned(I_SLICE) == (isIdr ? I_SLICE : P_SLICE));
  header.isCabac = readUnsigned(1) == 1; // pic_parameter_set_id
  // There is one short-term reference, whatever its number. So a caller may leave out the pictures that repeat.
  skipBits(FRAME_NUM_BITS);
  if (isIdr) {
    readUnsigned(0xffff); // idr_pic_id
    check(readBits(2) == 0);
  } else {
    if (readBits(1)) header.longTermCount = readUnsigned(keptCount);
    check(readBits(1) == 0); // ref_pic_list_modification_flag_l0
    readMarking(keptCount);
    if (header.isCabac) readUnsigned(0); // cabac_init_idc
  }
  header.qp = INITIAL_QP + readSigned(QP_COUNT);
  check(u32(header.qp) < u32(QP_COUNT));
  const deblocking = readUnsigned(Deblocking.WithinSlice);
  header.isDeblocked = deblocking == Deblocking.WithinSlice;
  check(header.isDeblocked ? readBits(2) == 3 : deblocking == Deblocking.None);
}
