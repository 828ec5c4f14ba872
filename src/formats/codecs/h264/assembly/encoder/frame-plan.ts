/* What the owner decides for a frame. It is in the shared memory, so that every slice's thread can read it. */
import { reserve } from '../../../simd/assembly/heap';

@unmanaged
export class FramePlan {
  isIdr: bool;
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
}

export let plan = changetype<FramePlan>(0);

export function layOutPlan(): void {
  plan = changetype<FramePlan>(reserve(offsetof<FramePlan>()));
}
