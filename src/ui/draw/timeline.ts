/* The rows of the player's timeline. A column stands for an equal share of the frames that are in view. */
import stringWidth from 'string-width';
import { formatClock, printable } from '../../messages/text.js';
import type { FrameRange } from '../../pipeline/files/frame-times.js';
import { clamp } from '../../screen-data/geometry.js';
import { formatExactClock, formatTimeOfDay } from '../describe-recording.js';
import { joinCells, type Cell } from './ansi.js';

const BARS = ' ▁▂▃▄▅▆▇█';
const FLOOR_DB = -60;
const SCALE_STEPS_SECONDS = [
  0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800,
  21_600, 86_400,
];
const MIN_SCALE_COLUMNS = 12;

/** An edit as it is drawn over its frames. */
export interface Band extends FrameRange {
  label: string;
  fill: string;
  style: Cell[1];
}

export interface TimelineContent {
  view: FrameRange;
  /** The one that is shown. */
  frame: number;
  /** The in and out points. */
  first: number | undefined;
  last: number | undefined;
  /** The frames that the edit leaves out. */
  removed: readonly FrameRange[];
  chapters: readonly { frame: number; title: string }[];
}

/** The column in which a frame starts. It is outside the row if the frame is out of view. */
const columnOf = ({ view }: TimelineContent, frame: number, width: number): number =>
  Math.floor(((frame - view.first) * width) / (view.end - view.first));

/** The columns that show some of these frames, from the first up to the end. */
export function columnsOf(
  timeline: TimelineContent,
  { first, end }: FrameRange,
  width: number,
): [number, number] {
  const start = columnOf(timeline, first, width);
  return [clamp(start, 0, width), clamp(Math.max(start + 1, columnOf(timeline, end, width)), 0, width)];
}

function columnsWith(timeline: TimelineContent, ranges: readonly FrameRange[], width: number): boolean[] {
  const columns = Array<boolean>(width).fill(false);
  for (const range of ranges) columns.fill(true, ...columnsOf(timeline, range, width));
  return columns;
}

const markedIn = ({ first, last, view }: TimelineContent): FrameRange[] =>
  first === undefined && last === undefined
    ? []
    : [{ first: first ?? 0, end: last === undefined ? view.end : last + 1 }];

/** Typing is a thousandth of the change that a video is, and must still show. */
export const activityHeight = (share: number): number => Math.cbrt(share);

export const levelHeight = (peak: number): number => Math.max(0, 1 - (20 * Math.log10(peak)) / FLOOR_DB);

/** A bar chart of `rows` lines. The values are for `first` up to `end`. A column shows the highest of its own, so nothing brief is lost. */
export function drawBars(
  timeline: TimelineContent,
  { values, first, end }: FrameRange & { values: Float32Array },
  { heightOf, colour }: { heightOf: (value: number) => number; colour: Cell[1] },
  width: number,
  rows: number,
): string[] {
  const steps = BARS.length - 1;
  const heights = Array.from({ length: width }, (_, x) => {
    const [from, to] = [x, x + 1].map((edge) => {
      const frame = timeline.view.first + (edge * (timeline.view.end - timeline.view.first)) / width;
      return Math.floor(((frame - first) * values.length) / (end - first));
    }) as [number, number];
    const highest = Math.max(0, ...values.subarray(from, Math.max(to, from + 1)));
    // A gap at the top keeps the chart apart from the line above it.
    return Math.ceil(Math.min(1, heightOf(highest)) * (rows * steps - 1));
  });
  const removed = columnsWith(timeline, timeline.removed, width);
  const cursor = columnOf(timeline, timeline.frame, width);
  return Array.from({ length: rows }, (_, y) =>
    joinCells(
      heights.map((height, x): Cell => {
        if (height === 0 && y === rows - 1) return ['·', x === cursor ? 'pointer' : 'dim'];
        const bar = BARS[Math.max(0, Math.min(steps, height - (rows - 1 - y) * steps))]!;
        return [bar, x === cursor ? 'pointer' : removed[x] ? 'dim' : colour];
      }),
    ),
  );
}

/** The position, the marked range between its brackets, what is removed, and a tick for each chapter. */
export function drawTrack(timeline: TimelineContent, width: number): string {
  const { frame, first, last, chapters } = timeline;
  const [marked, removed] = [markedIn(timeline), timeline.removed].map((each) =>
    columnsWith(timeline, each, width),
  );
  const cells = Array.from({ length: width }, (_, x): Cell =>
    marked![x] ? ['━', 'cyan'] : removed![x] ? ['·', 'red'] : ['─', 'dim'],
  );
  const put = (at: number | undefined, cell: Cell, isAtEnd = false): void => {
    const { view } = timeline;
    if (at === undefined || at < view.first || at >= view.end) return;
    const [start, end] = columnsOf(timeline, { first: at, end: at + 1 }, width);
    cells[isAtEnd ? end - 1 : start] = cell;
  };
  for (const chapter of chapters) put(chapter.frame, ['┬', 'plain']);
  put(first, ['[', 'cyan']);
  put(last, [']', 'cyan'], true);
  put(frame, ['●', 'pointer']);
  return joinCells(cells);
}

/** Later bands lie over earlier ones. A band's label is left out where it does not fit. */
export function drawBands(timeline: TimelineContent, bands: readonly Band[], width: number): string {
  const owners = Array<Band | undefined>(width).fill(undefined);
  for (const band of bands) owners.fill(band, ...columnsOf(timeline, band, width));
  const cells: Cell[] = [];
  for (let x = 0, end = 0; x < width; x = end) {
    const band = owners[x];
    while (end < width && owners[end] === band) end++;
    const label = band && band.label.length <= end - x ? band.label : '';
    cells.push([label.padEnd(end - x, band?.fill ?? ' '), band?.style ?? 'plain']);
  }
  return joinCells(cells);
}

/** Exactly `width` columns. */
export function fitText(text: string, width: number): string {
  if (stringWidth(text) <= width) return text + ' '.repeat(width - stringWidth(text));
  let kept = '';
  for (const character of text) {
    if (stringWidth(kept + character) >= width) break;
    kept += character;
  }
  return width > 0 ? fitText(`${kept}…`, width) : '';
}

/** Each chapter's title under its tick, as far as there is room before the next. */
export function drawTitles(timeline: TimelineContent, width: number): string {
  const { chapters, frame } = timeline;
  const current = chapters.findLast((chapter) => chapter.frame <= frame);
  const columns = [
    ...chapters.map((chapter) => clamp(columnOf(timeline, chapter.frame, width), 0, width)),
    width,
  ];
  const titles = chapters.map((chapter, i): Cell => {
    const room = columns[i + 1]! - columns[i]!;
    const text = room > 2 ? `${fitText(printable(chapter.title), room - 1)} ` : ' '.repeat(room);
    return [text, chapter === current ? 'plain' : 'dim'];
  });
  return joinCells([[' '.repeat(columns[0]!), 'plain'], ...titles]);
}

/** Round times, each starting in its own column. With `startedMs`, when the recording began, they are times of day. */
export function drawScale(fromMs: number, toMs: number, width: number, startedMs?: number): string {
  const columnsPerMs = width / (toMs - fromMs);
  const seconds = SCALE_STEPS_SECONDS.find((each) => 1000 * each * columnsPerMs >= MIN_SCALE_COLUMNS);
  const stepMs = 1000 * (seconds ?? SCALE_STEPS_SECONDS.at(-1)!);
  const isOfDay = startedMs !== undefined && stepMs >= 60_000;
  const offsetMs = isOfDay ? startedMs - 60_000 * new Date(startedMs).getTimezoneOffset() : 0;
  let line = '';
  for (let ms = stepMs * Math.ceil((fromMs + offsetMs) / stepMs) - offsetMs; ms < toMs; ms += stepMs) {
    const label = isOfDay
      ? formatTimeOfDay(startedMs + ms)
      : stepMs < 1000
        ? formatExactClock(ms)
        : formatClock(ms);
    const column = Math.floor((ms - fromMs) * columnsPerMs);
    if ((column > line.length || !line) && column + label.length <= width) line = line.padEnd(column) + label;
  }
  return joinCells([[line.padEnd(width), 'dim']]);
}
