/* Formats the values that the recordings screen shows. */
import { formatClock, formatRate, plural, printable, twoDigits } from '../messages/text.js';
import type { MediaFacts } from '../pipeline/files/media-facts.js';
import type { ListedRecording } from '../pipeline/tools/recordings/folder.js';
import { formatSize } from '../screen-data/geometry.js';

/** `01:05.400`. */
export function formatExactClock(ms: number): string {
  const whole = Math.round(ms);
  return `${formatClock(whole)}.${String(whole % 1000).padStart(3, '0')}`;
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
