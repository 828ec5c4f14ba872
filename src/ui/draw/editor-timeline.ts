/* Lays out the timeline's rows for the chosen recording and its edit, and tells which row is where. */
import { formatBytes, printable } from '../../messages/text.js';
import type { EditKey } from '../../pipeline/edit/description.js';
import type { EditItem } from '../../pipeline/edit/edit-items.js';
import { lengthOf, withoutRanges } from '../../pipeline/edit/time-map.js';
import { FrameTimes } from '../../pipeline/files/frame-times.js';
import { frameAt, timeOfFrame, type MediaFacts } from '../../pipeline/files/media-facts.js';
import type { Size } from '../../screen-data/geometry.js';
import { formatExactClock, formatTimeOfDay, startOfLongTake } from '../describe-recording.js';
import type { RecordingsScreen } from '../state/recordings/recordings-screen.js';
import { joinCells, STYLES } from './ansi.js';
import {
  activityHeight,
  drawBands,
  drawBars,
  drawScale,
  drawTitles,
  drawTrack,
  fitText,
  levelHeight,
  type Band,
  type TimelineContent,
} from './timeline.js';

const LABEL_WIDTH = 9;
const MIN_LABELLED_WIDTH = 50;
const ACTIVITY = { heightOf: activityHeight, colour: 'cyan' } as const;
const LEVELS = { heightOf: levelHeight, colour: 'green' } as const;

type Lane = 'time' | 'picture';
export type RowKind = 'activity' | 'sound' | 'edits' | Lane | 'track' | 'titles' | 'scale' | 'readout';

const LOOKS: Partial<Record<EditKey, Pick<Band, 'fill' | 'style'> & { lane: Lane }>> = {
  from: { lane: 'time', fill: '░', style: 'red' },
  to: { lane: 'time', fill: '░', style: 'red' },
  cut: { lane: 'time', fill: '░', style: 'red' },
  speed: { lane: 'time', fill: '▸', style: 'cyan' },
  mute: { lane: 'time', fill: '·', style: 'green' },
  mask: { lane: 'picture', fill: '▒', style: 'plain' },
  redact: { lane: 'picture', fill: '·', style: 'plain' },
  zoom: { lane: 'picture', fill: '━', style: 'green' },
};

export const labelWidthFor = (width: number): number => (width >= MIN_LABELLED_WIDTH ? LABEL_WIDTH : 0);

/** From the top. With less height the second rows go first, then the captions, and then the charts. */
export function rowKinds(height: number, hasChapters: boolean): RowKind[] {
  const captions: RowKind[] = !hasChapters ? ['scale'] : height >= 7 ? ['titles', 'scale'] : ['titles'];
  const below: RowKind[] = ['track', ...(height >= 6 ? captions : []), 'readout'];
  const lanes: RowKind[] = height - below.length >= 4 ? ['time', 'picture'] : ['edits'];
  const charts = Math.max(0, height - below.length - lanes.length);
  const rows: RowKind[] = [
    ...Array<RowKind>(Math.ceil(charts / 2)).fill('activity'),
    ...Array<RowKind>(charts >> 1).fill('sound'),
  ];
  return [...rows, ...lanes, ...below].slice(-height);
}

/** The edits of a row, in the order in which they are drawn: long ones beneath short ones, and cuts on top. */
export function bandsOf(
  { editor }: RecordingsScreen,
  facts: MediaFacts,
  kind: RowKind,
): (Band & { item: EditItem })[] {
  const times = FrameTimes.even(facts);
  return editor.items
    .flatMap((item) => {
      const look = LOOKS[item.key];
      if (!look || (kind !== 'edits' && kind !== look.lane)) return [];
      const style = item === editor.chosen ? 'pointer' : look.style;
      return { ...times.showing(item), label: item.label, fill: look.fill, style, item };
    })
    .sort(
      (a, b) => Number(a.label === 'cut') - Number(b.label === 'cut') || b.end - b.first - (a.end - a.first),
    );
}

export function contentOf({ transport }: RecordingsScreen, facts: MediaFacts): TimelineContent {
  const { player, points, window } = transport;
  const frameOf = (ms: number): number => Math.round((ms * facts.fps) / 1000);
  const kept = player.outcome?.segments.map(({ fromMs, toMs }) => ({
    first: frameOf(fromMs),
    end: frameOf(toMs),
  }));
  window!.follow(player.frame);
  return {
    view: window!.range,
    frame: player.frame,
    first: points.first,
    last: points.last,
    removed: kept ? withoutRanges([{ first: 0, end: player.lastFrame + 1 }], kept) : [],
    chapters: facts.chapters
      .map(({ startMs, title }) => ({ frame: frameAt(facts, startMs), title }))
      .sort((a, b) => a.frame - b.frame),
  };
}

/** The length and size of what would be exported, or how far the search for it has come. */
export function describeResult({ transport }: RecordingsScreen): string {
  const { outcome } = transport.player;
  if (!outcome) return '';
  if (outcome.searched !== undefined) return `searching: ${Math.floor(100 * outcome.searched)} %`;
  const size = outcome.sizeBytes ? `, about ${formatBytes(Number(outcome.sizeBytes.toPrecision(2)))}` : '';
  return `result ${formatExactClock(lengthOf(outcome.segments)).slice(0, -2)}${size}`;
}

/** The position on the left and the marked range on the right, each as fully as there is room for. */
function drawReadout(
  screen: RecordingsScreen,
  facts: MediaFacts,
  timeline: TimelineContent,
  width: number,
): string {
  const { player, points } = screen.transport;
  const clock = (frame: number): string => formatExactClock(timeOfFrame(facts, frame));
  const { first = 0, last = player.lastFrame, frame, chapters, removed } = timeline;
  const length = `range ${clock(last + 1 - first)}`;
  const ranges = points.isSet ? [`in ${clock(first)}  out ${clock(last)}  ${length}`, length, ''] : [''];
  const now = `${player.playing ? '▸' : '‖'} ${clock(frame)}`;
  let rest = ` / ${formatExactClock(facts.durationMs)}`;
  const range = ranges.find((each) => now.length + rest.length + each.length < width) ?? '';
  const room = width - now.length - range.length;
  const startedMs = startOfLongTake(screen.list.selected!, facts);
  const extras = [
    removed.some((each) => frame >= each.first && frame < each.end) && 'removed',
    startedMs && `at ${formatTimeOfDay(startedMs + timeOfFrame(facts, frame))}`,
    facts.picture && `frame ${frame}`,
  ];
  for (const extra of extras) if (extra && rest.length + extra.length + 2 < room) rest += `  ${extra}`;
  const title = chapters.findLast((chapter) => chapter.frame <= frame)?.title;
  if (title && room > rest.length + 12) rest += `  ${printable(title)}`;
  if (room < 1) return fitText(now, width);
  return joinCells([
    [now, 'plain'],
    [`${fitText(rest, room - 1)} `, 'dim'],
    [range, 'cyan'],
  ]);
}

export function drawTimeline(screen: RecordingsScreen, { width, height }: Size): string[] {
  const { player } = screen.transport;
  const { facts } = player;
  if (!facts?.durationMs || !screen.list.selected) return Array<string>(height).fill(' '.repeat(width));
  const timeline = contentOf(screen, facts);
  const [{ view }, labelWidth, kinds] = [
    timeline,
    labelWidthFor(width),
    rowKinds(height, facts.chapters.length > 0),
  ];
  const [span, overview] = [width - labelWidth, player.overviewOf(view)];
  const chart = (
    values: Float32Array | undefined,
    look: typeof ACTIVITY | typeof LEVELS,
    rows: number,
    note = '',
  ) =>
    values
      ? drawBars(timeline, { ...overview!, values }, look, span, rows)
      : Array.from({ length: rows }, (_, y) => fitText(y === rows - 1 ? printable(note) : '', span));
  const linesOf = (kind: RowKind, rows: number): string[] => {
    const [fromMs, toMs] = [timeOfFrame(facts, view.first), timeOfFrame(facts, view.end)];
    switch (kind) {
      case 'activity':
        return chart(
          overview?.activity,
          ACTIVITY,
          rows,
          !facts.picture ? 'no picture' : overview && 'not measured in this format',
        );
      case 'sound':
        return chart(overview?.levels, LEVELS, rows, facts.sound ? overview?.levelsFault : 'no sound');
      case 'track':
        return [drawTrack(timeline, span)];
      case 'titles':
        return [drawTitles(timeline, span)];
      case 'scale':
        return [drawScale(fromMs, toMs, span, startOfLongTake(screen.list.selected!, facts))];
      default:
        return [drawBands(timeline, bandsOf(screen, facts, kind), span)];
    }
  };
  return [...new Set(kinds)].flatMap((kind) => {
    if (kind === 'readout') return drawReadout(screen, facts, timeline, width);
    const label = ['track', 'titles', 'scale'].includes(kind) ? '' : kind;
    return linesOf(kind, kinds.filter((each) => each === kind).length).map(
      (line, y, { length }) =>
        STYLES.dim + (y === length - 1 ? label : '').padEnd(labelWidth).slice(0, labelWidth) + line,
    );
  });
}
