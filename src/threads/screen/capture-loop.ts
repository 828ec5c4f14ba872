/*
 * When the screen thread captures, and how long it sleeps, while recording. This is pure: `Grabber` reads
 * the clock and the source, and carries out the actions.
 */
import { nextDueSlot, slotAt, slotsIn } from '../../pipeline/shared/time/slots.js';

/**
 * A change that comes this much of a frame after its slot began is still captured for that slot. Otherwise an
 * animation at our own rate, and nearly in step with us, would lose frames to jitter.
 */
const GRACE = 0.35;

export interface LoopState {
  /** `paced` sleeps until the next picture is due. `idle` sleeps until something changes. */
  readonly mode: 'paced' | 'idle';
  /** The slot of the last capture. Undefined after a start or a pause, when the next is due at once. */
  readonly captureSlot: number | undefined;
  /** The slot of the last capture that gave a new picture. */
  readonly pictureSlot: number;
}

export const START: LoopState = { mode: 'paced', captureSlot: undefined, pictureSlot: 0 };

/** The recording's clock and rates at one instant. */
export interface Timing {
  elapsedMs: number;
  limitMs: number;
  slotRate: number;
  fps: number;
  /** How many slots have a frame. */
  filledSlots: number;
}

export type LoopEvent =
  | { type: 'woke'; hasChanges: boolean }
  /** The answer to a `capture` action. */
  | { type: 'captured'; dueSlot: number; slot: number; isNewPicture: boolean; hasChanges: boolean }
  /** The answer to a `repeat` action. */
  | { type: 'repeated' }
  | { type: 'paused' };

export type LoopAction =
  | { type: 'capture'; dueSlot: number }
  /** Repeat the last picture in each slot before `untilSlot`. It is known to be true up to `unchangedSlot`. */
  | { type: 'repeat'; untilSlot: number; unchangedSlot?: number };

/** The slots that the recording has if it ends now. */
export const slotsAtEnd = ({ elapsedMs, limitMs, slotRate }: Timing): number =>
  slotsIn(Math.min(elapsedMs, limitMs), slotRate);

/** Infinity without a time limit. */
const lastSlot = ({ limitMs, slotRate }: Timing): number => slotsIn(limitMs, slotRate) - 1;

/**
 * Where the picture goes that is taken at the end: in the last slot, or after it if that has its frame already.
 * Undefined if that would pass the time limit.
 */
export function slotOfLastPicture(timing: Timing): number | undefined {
  const slot = Math.max(slotsAtEnd(timing) - 1, timing.filledSlots);
  return slot > lastSlot(timing) ? undefined : slot;
}

/** It leaves the last slot before a time limit free for the last picture. */
const repeatUntil = (slot: number, timing: Timing, unchangedSlot?: number): LoopAction => ({
  type: 'repeat',
  untilSlot: Math.min(slot, lastSlot(timing)),
  unchangedSlot,
});

const graceMs = ({ fps }: Timing): number => (GRACE * 1000) / fps;

const slotOf = (ms: number, timing: Timing): number =>
  Math.min(slotAt(ms, timing.slotRate), lastSlot(timing));

const scheduledAfter = (slot: number | undefined, { fps, slotRate }: Timing): number =>
  slot === undefined ? 0 : nextDueSlot(slot, fps, slotRate);

const dueSlotOf = ({ captureSlot }: LoopState, timing: Timing): number =>
  Math.max(scheduledAfter(captureSlot, timing), timing.filledSlots);

/** The first slot whose capture was missed, if the last picture goes in `slot`. An idle loop was owed none. */
export const missedBefore = (slot: number, state: LoopState, timing: Timing): number =>
  state.mode === 'paced' ? Math.min(slot, dueSlotOf(state, timing)) : slot;

/** Where a picture goes that was captured from `startedMs` until now. A late one goes where it was taken, not where it was due. */
export const slotOfCapture = (dueSlot: number, startedMs: number, timing: Timing): number =>
  timing.filledSlots === 0 ? 0 : Math.max(dueSlot, slotOf((startedMs + timing.elapsedMs) / 2, timing));

/**
 * The recording time at which to wake. Infinity if only a change calls for it. An encoder that `isRefining` a still
 * picture gets each slot, but only once a change can no longer claim it.
 */
export function wakeTimeMs(state: LoopState, timing: Timing, isRefining: boolean): number {
  const dueSlot = dueSlotOf(state, timing);
  const dueMs = (dueSlot * 1000) / timing.slotRate;
  const idleUntilMs = isRefining && dueSlot < lastSlot(timing) ? dueMs + graceMs(timing) : Infinity;
  return Math.min(timing.limitMs, state.mode === 'idle' ? idleUntilMs : dueMs);
}

function onWake(state: LoopState, hasChanges: boolean, timing: Timing): [LoopState, LoopAction] {
  const slot = slotOf(timing.elapsedMs, timing);
  const dueSlot = dueSlotOf(state, timing);
  const lateMs = timing.elapsedMs - (scheduledAfter(state.captureSlot, timing) * 1000) / timing.slotRate;
  const isInGrace = lateMs < graceMs(timing);
  if (state.mode === 'paced' && slot < dueSlot) return [state, repeatUntil(slot + 1, timing)];
  if (!hasChanges && state.captureSlot !== undefined) {
    const untilSlot = isInGrace ? slot : slot + 1;
    return [{ ...state, mode: 'idle' }, repeatUntil(untilSlot, timing, slot)];
  }
  if (state.mode === 'paced') return [state, { type: 'capture', dueSlot }];
  if (isInGrace && slot >= dueSlot) return [state, { type: 'capture', dueSlot: slot }];
  // The change came in mid-frame, so it is captured when the next picture is due.
  return [{ ...state, mode: 'paced', captureSlot: slot }, repeatUntil(slot + 1, timing)];
}

export function stepLoop(state: LoopState, event: LoopEvent, timing: Timing): [LoopState, LoopAction?] {
  if (event.type === 'woke') return onWake(state, event.hasChanges, timing);
  if (event.type === 'repeated') {
    // A slow disk or reader may have held the repeats up. What changed meanwhile was not watched, so it counts as missed.
    const isLate = slotOf(timing.elapsedMs, timing) > timing.filledSlots;
    return [isLate ? { ...state, mode: 'paced' } : state];
  }
  if (event.type === 'paused') {
    // The slots that are over get their frames now, since a replay may be saved during the pause.
    const untilSlot = slotOf(timing.elapsedMs, timing);
    return [
      { ...START, pictureSlot: state.pictureSlot },
      { type: 'repeat', untilSlot },
    ];
  }
  // After a lone change, such as a keystroke, waking for the next frame would be in vain.
  const isAnimation = scheduledAfter(state.pictureSlot, timing) >= event.dueSlot;
  return [
    {
      mode: isAnimation || event.hasChanges ? 'paced' : 'idle',
      captureSlot: event.slot,
      pictureSlot: event.isNewPicture ? event.slot : state.pictureSlot,
    },
  ];
}
