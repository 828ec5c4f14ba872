import { Box } from 'ink';
import { useLayoutEffect, type ReactNode } from 'react';
import { clamp, type Size } from '../../../screen-data/geometry.js';
import type { RecordingsScreen } from '../../state/recordings/recordings-screen.js';
import { useUi } from '../ui-context.js';
import { ListPanel } from './list-panel.js';
import { PlayerPanel, PlayerPicture } from './player-panel.js';
import { BareTimeline, TimelinePanel } from './timeline-panel.js';

/** Below this there is room for either the list or the player. */
const MIN_PANELS_HEIGHT = 14;
const MIN_SIDE_BY_SIDE_WIDTH = 76;
/** From here on the list stays beside the player while it is watched. */
const ROOMY_WIDTH = 130;
const MIN_STACKED_ROWS = 16;

/** Asks the terminal to put text on the clipboard (OSC 52), which also works over ssh. */
const copySequence = (text: string): string => `\x1b]52;c;${Buffer.from(text).toString('base64')}\x07`;

type Props = Size & { screen: RecordingsScreen };

function ListAndPlayer({ screen, width, height }: Props): ReactNode {
  if (screen.transport.isWatching && width < ROOMY_WIDTH)
    return <PlayerPanel {...{ screen, width, height }} />;
  if (width >= MIN_SIDE_BY_SIDE_WIDTH) {
    const listWidth = clamp(Math.round(width * 0.4), 52, 76);
    return (
      <Box>
        <ListPanel screen={screen} width={listWidth} height={height} />
        <PlayerPanel screen={screen} width={width - listWidth} height={height} />
      </Box>
    );
  }
  const playerRows = height >= MIN_STACKED_ROWS ? height >> 1 : 0;
  return (
    <>
      <ListPanel screen={screen} width={width} height={height - playerRows} />
      {playerRows > 0 && <PlayerPanel screen={screen} width={width} height={playerRows} />}
    </>
  );
}

export function RecordingsView({ screen, width, height }: Props): ReactNode {
  const { display } = useUi();
  const { list, transport } = screen;
  useLayoutEffect(() => {
    const paint = (): void => display.paint();
    transport.player.on('moved', paint);
    return () => void transport.player.off('moved', paint);
  }, [display, transport]);
  useLayoutEffect(() => {
    if (screen.clipboard) display.write(copySequence(screen.clipboard));
    screen.clipboard = undefined;
  });

  if (!list.selected || (height < MIN_PANELS_HEIGHT && !transport.isWatching))
    return <ListPanel {...{ screen, width, height }} />;
  if (height < MIN_PANELS_HEIGHT)
    return (
      <Box flexDirection="column" width={width} height={height} paddingX={1}>
        <PlayerPicture screen={screen} />
        <BareTimeline transport={transport} height={height >= 10 ? 4 : 2} />
      </Box>
    );
  const timelineRows = display.size.height >= 40 ? 9 : 7;
  return (
    <Box flexDirection="column">
      <ListAndPlayer screen={screen} width={width} height={height - timelineRows} />
      <TimelinePanel transport={transport} width={width} height={timelineRows} />
    </Box>
  );
}
