/* What the owner decides for a frame. It is in the shared memory, so that every slice's thread can read it. */
import { reserve } from '../../../simd/assembly/heap';

@unmanaged
export class FramePlan {
  isIdr: bool;
  /** Whether it takes the slower tools too: CABAC, sub-sample motion and deblocking. */
  isCabac: bool;
  /** No long-term frames are kept, and references are marked by the sliding window. */
  isBaseline: bool;
  /** The whole picture is being scaled anew, so no glyph of it will be seen again. */
  isFleeting: bool;
  /** Which of each pair of frames is the current one. */
  parity: i32;
  frameNum: i32;
  idrPicId: i32;
  sliceCount: i32;
  timeMs: i32;
  /** For what changes in this frame. */
  movingQp: i32;
  /** For what has come to rest. */
  restingQp: i32;
  /** The most that the level allows. */
  maxBits: i32;
  /** How many long-term frames it can refer to. */
  longTermCount: i32;
  /** The LongTermFrameIdx that the frame before gets, or -1. It is decided after the slices. */
  longTermIndex: i32;
  /** Whether the frame before was nearly all a copy from straight above or below. */
  isScrolling: bool;
}

export let plan = changetype<FramePlan>(0);

export function layOutPlan(): void {
  plan = changetype<FramePlan>(reserve(offsetof<FramePlan>()));
}
