import { basename } from 'node:path';
import { Box, Text } from 'ink';
import { useLayoutEffect, type ReactNode } from 'react';
import { formatBytes, formatClock, printable } from '../../../messages/text.js';
import { isDamaged, type MediaFacts } from '../../../pipeline/files/media-facts.js';
import type { ListedRecording } from '../../../pipeline/tools/recordings/folder.js';
import { clamp, type Size } from '../../../screen-data/geometry.js';
import { formatDate } from '../../describe-recording.js';
import { shortPath } from '../../short-path.js';
import type { RecordingsScreen } from '../../state/recordings/recordings-screen.js';
import { ChoiceList } from '../choice-list.js';
import { Panel } from '../panel.js';

/** The border, the pointer, a count of parts or a mark, the length and the size. */
const FIXED_WIDTH = 25;
const DATE_WIDTH = 18;
const MIN_NAME_WIDTH = 16;
const MAX_NAME_WIDTH = 40;

const nameWidthOf = (rows: readonly ListedRecording[]): number =>
  clamp(
    rows.reduce((most, { path }) => Math.max(most, printable(basename(path)).length), 0),
    MIN_NAME_WIDTH,
    MAX_NAME_WIDTH,
  );

/** What the rows need beside a preview, in a screen of this width. Dates are shown where they leave it most of the room. */
export function listWidthFor(rows: readonly ListedRecording[], screenWidth: number): number {
  const width = FIXED_WIDTH + nameWidthOf(rows);
  return width + DATE_WIDTH <= screenWidth / 2
    ? width + DATE_WIDTH
    : Math.min(width, Math.round(screenWidth * 0.65));
}

interface RowProps {
  row: ListedRecording;
  facts: MediaFacts | undefined;
  isChosen: boolean;
  hasDate: boolean;
}

function Row({ row, facts, isChosen, hasDate }: RowProps): ReactNode {
  const length = row.isLive
    ? 'REC'
    : !facts
      ? ''
      : facts.durationMs > 0
        ? formatClock(facts.durationMs)
        : '-';
  const mark = row.isLive ? '●' : facts && isDamaged(facts) ? '!' : '';
  const date = hasDate ? `  ${formatDate(row.modifiedMs)}` : '';
  return (
    <Box height={1} flexShrink={0}>
      <Box flexGrow={1}>
        <Text wrap="truncate-middle" bold={isChosen} color={isChosen ? 'cyan' : undefined}>
          {`${isChosen ? '▸' : ' '} ${printable(basename(row.path))}`}
          {row.parts.length > 1 && <Text dimColor>{` +${row.parts.length - 1}`}</Text>}
        </Text>
      </Box>
      <Box flexShrink={0}>
        <Text>
          <Text bold color={row.isLive ? 'red' : 'yellow'}>
            {mark && ` ${mark}`}
          </Text>
          <Text
            dimColor={!isChosen}
          >{` ${length.padStart(5)}${formatBytes(row.sizeBytes).padStart(8)}${date}`}</Text>
        </Text>
      </Box>
    </Box>
  );
}

export function ListPanel({ screen, ...size }: Size & { screen: RecordingsScreen }): ReactNode {
  const { list, facts } = screen;
  const { rows, position, selected } = list;
  /** The rows that the list has drawn, whose facts are then read. */
  const shown: ListedRecording[] = [];
  useLayoutEffect(() => facts.want(shown));
  const hasDate = size.width >= FIXED_WIDTH + nameWidthOf(rows) + DATE_WIDTH;
  const count = selected ? `${position + 1}/${rows.length}` : '';
  const place = `${shortPath(list.folder)} · ${count}`;
  return (
    <Panel title="Recordings" note={selected && place.length + 20 < size.width ? place : count} {...size}>
      {list.fault && <Text color="red">{list.fault}</Text>}
      {!selected && !list.fault && (
        <Text
          dimColor
        >{`There are no recordings in ${shortPath(list.folder)} yet. Press r to make one.`}</Text>
      )}
      {selected && (
        <ChoiceList
          {...{ items: rows, position, rows: size.height - 2 }}
          onClick={(row, index) =>
            row === list.selected && !row.isLive
              ? screen.transport.step(0)
              : screen.choose(index - list.position)
          }
          onWheel={(step) => screen.choose(step)}
          draw={(row) => (
            shown.push(row),
            (
              <Row
                key={row.path}
                row={row}
                facts={facts.of(row)}
                isChosen={row === selected}
                hasDate={hasDate}
              />
            )
          )}
        />
      )}
    </Panel>
  );
}
