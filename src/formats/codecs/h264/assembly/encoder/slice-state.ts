/* What a slice finds out while it is encoded. It is in the shared memory, so that the owner can read it. */

@unmanaged
export class Slice {
  /** Where the RBSP starts and ends. */
  start: usize;
  end: usize;
  /** Macroblocks that were copied, those that were coded, and those of them that moved by a fraction. */
  movedCount: i32;
  codedCount: i32;
  fractionCount: i32;
  /** Macroblocks whose content had been at rest, and is now in no reference. */
  lostCount: i32;
  /** The vector that most moved macroblocks have, if any has a majority, and its lead so far (Boyer and Moore's vote). */
  scrolled: i32;
  scrolledLead: i32;
  /** How much the last changes look like footage, and whether the very last was a copy. See footage.ts. */
  footageScore: i32;
  followsCopy: bool;
  /** Spent on what changed, and not on refinement. */
  changeBits: i32;
  /** The reference index of the long-term frame that last held a macroblock, or 0. It outlives the frame. */
  recalledIndex: i32;
  /** No macroblock gets a lower QP. It rises if the slice would pass its share of the level's limit. */
  minQp: i32;
  /** Storing what `preload` read keeps the compiler from dropping it. */
  preloaded: i32;
  isDeblocked: bool;
}

export let slice = changetype<Slice>(0);

export function selectSlice(state: Slice): void {
  slice = state;
}
