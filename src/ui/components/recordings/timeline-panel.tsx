import type { ReactNode } from 'react';
import { plural, printable } from '../../../messages/text.js';
import { frameAt, timeOfFrame, type MediaFacts } from '../../../pipeline/files/media-facts.js';
import type { Size } from '../../../screen-data/geometry.js';
import { formatExactClock } from '../../describe-recording.js';
import { joinCells, STYLES } from '../../draw/ansi.js';
import {
  activityHeight,
  drawBars,
  drawScale,
  drawTitles,
  drawTrack,
  fitText,
  levelHeight,
  type TimelineContent,
} from '../../draw/timeline.js';
import type { Transport } from '../../state/recordings/transport.js';
import { Live } from '../live.js';
import { Panel } from '../panel.js';

const LABEL_WIDTH = 9;
const MIN_LABELLED_WIDTH = 50;
const ACTIVITY = { heightOf: activityHeight, colour: 'cyan' } as const;
const LEVELS = { heightOf: levelHeight, colour: 'green' } as const;

function timelineOf({ player, points }: Transport, facts: MediaFacts): TimelineContent {
  return {
    frames: player.lastFrame + 1,
    frame: player.frame,
    first: points.first,
    last: points.last,
    chapters: facts.chapters
      .map(({ startMs, title }) => ({ frame: frameAt(facts, startMs), title }))
      .sort((a, b) => a.frame - b.frame),
  };
}

/** The position on the left and the cut on the right, each as fully as there is room for. */
function drawReadout(
  { player, points }: Transport,
  facts: MediaFacts,
  timeline: TimelineContent,
  width: number,
): string {
  const clock = (frame: number): string => formatExactClock(timeOfFrame(facts, frame));
  const { first = 0, last = player.lastFrame, frame, chapters } = timeline;
  const length = `cut ${clock(last + 1 - first)}`;
  const cuts = points.isSet ? [`in ${clock(first)}  out ${clock(last)}  ${length}`, length, ''] : [''];
  const now = `${player.playing ? '▸' : '‖'} ${clock(frame)}`;
  const total = ` / ${formatExactClock(facts.durationMs)}`;
  const cut = cuts.find((each) => now.length + total.length + each.length < width) ?? '';
  const title = chapters.findLast((chapter) => chapter.frame <= frame)?.title;
  const room = width - now.length - cut.length;
  const numbered = `${total}  frame ${frame}`;
  const rest = !facts.picture || numbered.length >= room ? total : numbered;
  const titled = title && room > rest.length + 12 ? `${rest}  ${printable(title)}` : rest;
  if (room < 1) return fitText(now, width);
  return joinCells([
    [now, 'plain'],
    [`${fitText(titled, room - 1)} `, 'dim'],
    [cut, 'cyan'],
  ]);
}

/** With less height the titles go first, and then the charts. */
function drawTimeline(transport: Transport, { width, height }: Size): string[] {
  const { facts, overview } = transport.player;
  if (!facts?.durationMs) return Array<string>(height).fill(' '.repeat(width));
  const timeline = timelineOf(transport, facts);
  const labelWidth = width >= MIN_LABELLED_WIDTH ? LABEL_WIDTH : 0;
  const span = width - labelWidth;
  const hasTitles = height >= 5;
  const chartRows = (height - (hasTitles ? 3 : 2)) >> 1;
  const labelled = (label: string, lines: string[]): string[] =>
    lines.map(
      (line, y) =>
        STYLES.dim + (y === lines.length - 1 ? label : '').padEnd(labelWidth).slice(0, labelWidth) + line,
    );
  const chart = (
    values: Float32Array | undefined,
    look: typeof ACTIVITY | typeof LEVELS,
    note = '',
  ): string[] =>
    values
      ? drawBars(timeline, values, look, span, chartRows)
      : Array.from({ length: chartRows }, (_, y) =>
          fitText(y === chartRows - 1 ? printable(note) : '', span),
        );
  const activityNote = !facts.picture ? 'no picture' : overview && 'not measured in this format';
  const captions =
    timeline.chapters.length > 0 ? drawTitles(timeline, span) : drawScale(facts.durationMs, span);
  const lines = [
    ...labelled('activity', chart(overview?.activity, ACTIVITY, activityNote)),
    ...labelled('sound', chart(overview?.levels, LEVELS, facts.sound ? overview?.levelsFault : 'no sound')),
    ...labelled('', [drawTrack(timeline, span), ...(hasTitles ? [captions] : [])]),
    drawReadout(transport, facts, timeline, width),
  ];
  return [...Array<string>(height).fill(' '.repeat(width)), ...lines].slice(-height);
}

export const BareTimeline = ({ transport, height }: { transport: Transport; height: number }): ReactNode => (
  <Live draw={(size) => drawTimeline(transport, size)} height={height} flexShrink={0} />
);

export function TimelinePanel({ transport, ...size }: Size & { transport: Transport }): ReactNode {
  const chapters = transport.player.facts?.chapters.length;
  return (
    <Panel title="Timeline" note={chapters ? plural(chapters, 'chapter') : ''} {...size}>
      <BareTimeline transport={transport} height={size.height - 2} />
    </Panel>
  );
}
