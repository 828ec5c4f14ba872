/* What the screen thread sends to the writer: one record per slot. */
import type { RingRecord } from '../shared/record-ring.js';
import type { SlotFrame } from './sequencer.js';

const KEYFRAME = 1;
const NEW_PART = 2;

export const frameTag = ({ keyframe, newPart }: SlotFrame): number =>
  (keyframe ? KEYFRAME : 0) | (newPart ? NEW_PART : 0);

export const frameOf = ({ tag, bytes }: RingRecord): SlotFrame => ({
  bytes,
  keyframe: (tag & KEYFRAME) !== 0,
  newPart: (tag & NEW_PART) !== 0,
});
