import { basename } from 'node:path';
import { Box, Text } from 'ink';
import type { ReactNode } from 'react';
import { plural, printable } from '../../../messages/text.js';
import type { Size } from '../../../screen-data/geometry.js';
import { describeRecording } from '../../describe-recording.js';
import type { RecordingsScreen } from '../../state/recordings/recordings-screen.js';
import type { MouseHandler } from '../../terminal/mouse.js';
import { Line, Panel } from '../panel.js';
import { PictureBox } from '../picture-box.js';

/** The picture is left at least this many rows before any go to the details. */
const MIN_PICTURE_ROWS = 6;

/** The current frame, or why there is none. */
export function PlayerPicture({
  screen: { list, transport, editor },
}: {
  screen: RecordingsScreen;
}): ReactNode {
  const { player } = transport;
  const fault =
    editor.fault ?? player.fault ?? (player.facts?.durationMs ? undefined : player.facts?.fault?.text);
  if (fault)
    return (
      <Box flexGrow={1} paddingX={1} alignItems="center" justifyContent="center">
        <Text color="yellow">{printable(fault)}</Text>
      </Box>
    );
  const note = list.selected?.isLive
    ? 'being recorded'
    : player.facts && !player.facts.picture
      ? 'sound only'
      : '';
  const onMouse: MouseHandler = ({ action, wheel }) => {
    if (!player.facts?.durationMs) return;
    if (action === 'press') transport.togglePlay();
    else if (action === 'wheel') transport.step(wheel);
  };
  return <PictureBox picture={(box) => player.picture(box)} note={note} onMouse={onMouse} />;
}

export function PlayerPanel({ screen, ...size }: Size & { screen: RecordingsScreen }): ReactNode {
  const row = screen.list.selected!;
  const { isWatching, player } = screen.transport;
  const facts = player.facts ?? screen.facts.of(row);
  const damage = facts?.cutOffPaths.length
    ? '! cut off: f repairs it'
    : facts?.fault && facts.durationMs > 0 && '! a part cannot be read';
  const edits = screen.editor.items.length > 0 ? [plural(screen.editor.items.length, 'edit')] : [];
  const details = isWatching ? [] : [...(damage ? [damage] : []), ...describeRecording(row, facts), ...edits];
  const oneLine = [details.join(' · ')].filter((line) => line && !damage && line.length <= size.width - 4);
  const lines = (oneLine.length > 0 ? oneLine : details).slice(
    0,
    Math.max(0, size.height - 2 - MIN_PICTURE_ROWS),
  );
  return (
    <Panel
      title={isWatching ? 'Player' : 'Preview'}
      note={isWatching ? printable(basename(row.path)) : ''}
      padded={false}
      {...size}
    >
      <PlayerPicture screen={screen} />
      {lines.map((line) => (
        <Line key={line}>
          <Text color={line === damage ? 'yellow' : undefined} dimColor={line !== damage}>{` ${line}`}</Text>
        </Line>
      ))}
    </Panel>
  );
}
