/** Times are shown and typed to the millisecond, so one that is this close to a frame's start means that start. */
const TOLERANCE_MS = 0.999;

/** The frames that show at some time from `fromMs` up to `toMs`, and at least one. `end` is the one after the last. */
export function framesOfCut(
  fromMs: number,
  toMs: number,
  fps: number,
  total: number,
): { first: number; end: number } {
  const first = Math.max(0, Math.min(total - 1, Math.floor(((fromMs + TOLERANCE_MS) * fps) / 1000)));
  return {
    first,
    end: Math.max(first + 1, Math.min(total, Math.ceil(((toMs - TOLERANCE_MS) * fps) / 1000))),
  };
}

/** The same for frames that start at these times. */
export function variableFramesOfCut(
  fromMs: number,
  toMs: number,
  timesMs: readonly number[],
): { first: number; end: number } {
  const first = Math.max(
    0,
    timesMs.findLastIndex((ms) => ms <= fromMs + TOLERANCE_MS),
  );
  return {
    first,
    end:
      Math.max(
        first,
        timesMs.findLastIndex((ms) => ms < toMs - TOLERANCE_MS),
      ) + 1,
  };
}
