import { basename } from 'node:path';
import { Box, Text } from 'ink';
import { useLayoutEffect, type ReactNode } from 'react';
import { formatBytes, formatClock, printable } from '../../../messages/text.js';
import { isDamaged, type MediaFacts } from '../../../pipeline/files/media-facts.js';
import type { ListedRecording } from '../../../pipeline/tools/recordings/folder.js';
import type { Size } from '../../../screen-data/geometry.js';
import { formatDate } from '../../describe-recording.js';
import { shortPath } from '../../short-path.js';
import type { RecordingsScreen } from '../../state/recordings/recordings-screen.js';
import { Panel, windowOf } from '../panel.js';

const MIN_DATE_WIDTH = 72;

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

export function ListPanel({
  screen: { list, facts },
  ...size
}: Size & { screen: RecordingsScreen }): ReactNode {
  const { rows, position, selected } = list;
  const shown = windowOf(rows, position, size.height - 2);
  useLayoutEffect(() => facts.want(shown));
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
      {shown.map((row) => (
        <Row
          key={row.path}
          row={row}
          facts={facts.of(row)}
          isChosen={row === selected}
          hasDate={size.width >= MIN_DATE_WIDTH}
        />
      ))}
    </Panel>
  );
}
