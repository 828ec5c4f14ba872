/* The rows of the player's timeline. A column stands for an equal share of the frames. */
import stringWidth from 'string-width';
import { formatClock, printable } from '../../messages/text.js';
import { joinCells, type Cell } from './ansi.js';

const BARS = ' ▁▂▃▄▅▆▇█';
const FLOOR_DB = -60;
const SCALE_STEPS_SECONDS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21_600, 86_400];
const MIN_SCALE_COLUMNS = 12;

export interface TimelineContent {
  frames: number;
  /** The one that is shown. */
  frame: number;
  /** The in and out points. */
  first: number | undefined;
  last: number | undefined;
  chapters: readonly { frame: number; title: string }[];
}

/** The ends are the first and last column, however few frames there are. */
const columnOf = ({ frames }: TimelineContent, frame: number, width: number): number =>
  frame >= frames - 1 && frame > 0 ? width - 1 : Math.floor((frame * width) / frames);

function isKept(timeline: TimelineContent, column: number, width: number): boolean {
  const { first = 0, last } = timeline;
  return (
    column >= columnOf(timeline, first, width) &&
    (last === undefined || column <= columnOf(timeline, last, width))
  );
}

/** Typing is a thousandth of the change that a video is, and must still show. */
export const activityHeight = (share: number): number => Math.cbrt(share);

export const levelHeight = (peak: number): number => Math.max(0, 1 - (20 * Math.log10(peak)) / FLOOR_DB);

/** A bar chart of `rows` lines. Each column shows the highest of its values, so that nothing brief is lost. */
export function drawBars(
  timeline: TimelineContent,
  values: Float32Array,
  { heightOf, colour }: { heightOf: (value: number) => number; colour: Cell[1] },
  width: number,
  rows: number,
): string[] {
  const steps = BARS.length - 1;
  const heights = Array.from({ length: width }, (_, x) => {
    const [from, to] = [x, x + 1].map((edge) => Math.floor((edge * values.length) / width)) as [
      number,
      number,
    ];
    const highest = Math.max(0, ...values.subarray(from, Math.max(to, from + 1)));
    // A gap at the top keeps the chart apart from the line above it.
    return Math.ceil(Math.min(1, heightOf(highest)) * (rows * steps - 1));
  });
  const cursor = columnOf(timeline, timeline.frame, width);
  return Array.from({ length: rows }, (_, y) =>
    joinCells(
      heights.map((height, x): Cell => {
        if (height === 0 && y === rows - 1) return ['·', x === cursor ? 'pointer' : 'dim'];
        const bar = BARS[Math.max(0, Math.min(steps, height - (rows - 1 - y) * steps))]!;
        return [bar, x === cursor ? 'pointer' : isKept(timeline, x, width) ? colour : 'dim'];
      }),
    ),
  );
}

/** The position, the cut between its brackets, and a tick for each chapter. */
export function drawTrack(timeline: TimelineContent, width: number): string {
  const { frame, first, last, chapters } = timeline;
  const hasCut = first !== undefined || last !== undefined;
  const cells = Array.from({ length: width }, (_, x): Cell =>
    hasCut && isKept(timeline, x, width) ? ['━', 'cyan'] : ['─', 'dim'],
  );
  const put = (at: number | undefined, cell: Cell): void => {
    if (at !== undefined) cells[columnOf(timeline, at, width)] = cell;
  };
  for (const chapter of chapters) put(chapter.frame, ['┬', 'plain']);
  put(first, ['[', 'cyan']);
  put(last, [']', 'cyan']);
  put(frame, ['●', 'pointer']);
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
  const columns = [...chapters.map((chapter) => columnOf(timeline, chapter.frame, width)), width];
  const titles = chapters.map((chapter, i): Cell => {
    const room = columns[i + 1]! - columns[i]!;
    const text = room > 2 ? `${fitText(printable(chapter.title), room - 1)} ` : ' '.repeat(room);
    return [text, chapter === current ? 'plain' : 'dim'];
  });
  return joinCells([[' '.repeat(columns[0]!), 'plain'], ...titles]);
}

/** Round times, each starting in its own column. */
export function drawScale(durationMs: number, width: number): string {
  const columnsPerMs = width / durationMs;
  const stepMs =
    1000 * (SCALE_STEPS_SECONDS.find((each) => 1000 * each * columnsPerMs >= MIN_SCALE_COLUMNS) ?? Infinity);
  let line = '';
  for (let ms = 0; ms < durationMs; ms += stepMs) {
    const longer = line.padEnd(Math.floor(ms * columnsPerMs)) + formatClock(ms);
    if (longer.length <= width) line = longer;
  }
  return joinCells([[line.padEnd(width), 'dim']]);
}
