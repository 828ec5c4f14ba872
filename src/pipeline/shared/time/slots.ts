/*
 * A slot is one frame period of the file: slot n is at n / slotRate seconds. `fps` of the slots in each
 * second get a capture.
 */

/** Keeps rounding error from moving an exact boundary to the wrong side. */
const EPSILON = 1e-7;

export const slotAt = (ms: number, slotRate: number): number => Math.floor((ms * slotRate) / 1000 + EPSILON);

/** The slots that a recording of this length has. */
export const slotsIn = (ms: number, slotRate: number): number =>
  Math.max(1, Math.ceil((ms * slotRate) / 1000 - EPSILON));

/** How many pictures have come due after slot 0, up to and in this slot. */
export const picturesDue = (slot: number, fps: number, slotRate: number): number =>
  Math.floor((slot * fps) / slotRate + EPSILON);

/** The first slot after this one in which a picture is due. */
export const nextDueSlot = (slot: number, fps: number, slotRate: number): number =>
  Math.ceil(((picturesDue(slot, fps, slotRate) + 1) * slotRate) / fps - EPSILON);
