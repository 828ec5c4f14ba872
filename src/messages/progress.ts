import { formatClock } from './text.js';

/** The pace is taken over this last share of the time, since the start is slowed by threads and compiling. */
const RECENT_SHARE = 0.6;
const MIN_ELAPSED_MS = 200;
const MIN_SHARE = 0.02;

/** Returns a function that words the progress of one job, given from 0 to 1 with its time: `42 %, 00:13 left`. */
export function progressTeller(): (share: number, nowMs: number) => string {
  const marks: { share: number; ms: number }[] = [];
  let startMs: number | undefined;
  return (share, nowMs) => {
    startMs ??= nowMs;
    marks.push({ share, ms: nowMs });
    while (marks.length > 2 && marks[1]!.ms <= nowMs - RECENT_SHARE * (nowMs - startMs)) marks.shift();
    const leftMs = ((1 - share) * (nowMs - marks[0]!.ms)) / (share - marks[0]!.share);
    const isKnown = share > MIN_SHARE && nowMs - startMs > MIN_ELAPSED_MS && Number.isFinite(leftMs);
    return `${Math.floor(100 * share)} %${isKnown ? `, ${formatClock(leftMs + 999)} left` : ''}`;
  };
}
