/* Formats the values that the recordings screen shows. */
import { basename } from 'node:path';
import { formatClock, formatRate, plural, printable, twoDigits } from '../messages/text.js';
import type { EditItem } from '../pipeline/edit/edit-items.js';
import type { MediaFacts } from '../pipeline/files/media-facts.js';
import type { ListedRecording } from '../pipeline/tools/recordings/folder.js';
import { formatSize } from '../screen-data/geometry.js';

/** `01:05.400`. */
export function formatExactClock(ms: number): string {
  const whole = Math.round(ms);
  return `${formatClock(whole)}.${String(whole % 1000).padStart(3, '0')}`;
}

/** From this length on, a timeline tells the time of day. */
const LONG_TAKE_MS = 20 * 60_000;

/** `9h26`, in local time. A colon would make it look like a time in the recording. */
export function formatTimeOfDay(ms: number): string {
  const date = new Date(ms);
  return `${date.getHours()}h${twoDigits(date.getMinutes())}`;
}

/** When a long recording began: by the time in its name, or else by when it was last written to. */
export function startOfLongTake(
  { path, modifiedMs }: ListedRecording,
  { durationMs }: MediaFacts,
): number | undefined {
  if (durationMs < LONG_TAKE_MS) return undefined;
  const named = /(\d{4}-\d\d-\d\d)_(\d\d)-(\d\d)-(\d\d)/.exec(basename(path));
  return (named && Date.parse(`${named[1]}T${named.slice(2).join(':')}`)) || modifiedMs - durationMs;
}

/** `00:03.2-00:07.0`, or what stands for an end that is left out. */
export function describeTimes({ from, to, at }: EditItem): string {
  const clock = (ms: number): string => formatExactClock(ms).slice(0, -2);
  if (at !== undefined) return `seen at ${clock(at)}`;
  if (from === undefined && to === undefined) return 'all';
  return `${clock(from ?? 0)}-${to === undefined ? 'end' : clock(to)}`;
}

/** `2026-03-14 09:26`, in local time. */
export function formatDate(ms: number): string {
  const date = new Date(ms);
  const day = [date.getFullYear(), date.getMonth() + 1, date.getDate()].map(twoDigits).join('-');
  return `${day} ${twoDigits(date.getHours())}:${twoDigits(date.getMinutes())}`;
}

/** A line for each subject. */
export function describeRecording(row: ListedRecording, facts: MediaFacts | undefined): string[] {
  const { picture, sound, fps = 0, averageFps = fps, durationMs = 0 } = facts ?? {};
  const [parts, sidecars] = [row.parts.length, row.paths.length - row.parts.length];
  const codecs = [
    picture?.codec.toUpperCase(),
    sound ? `${sound.codec.toUpperCase()} sound` : durationMs && 'no sound',
  ];
  return [
    [picture && formatSize(picture), picture && `${formatRate(averageFps)} fps`],
    codecs,
    [formatDate(row.modifiedMs)],
    [parts > 1 && plural(parts, 'part'), sidecars > 0 && plural(sidecars, 'WAV file')],
  ]
    .map((items) => printable(items.filter(Boolean).join(' · ')))
    .filter(Boolean);
}
