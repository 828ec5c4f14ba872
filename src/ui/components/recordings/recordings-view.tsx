import { Box } from 'ink';
import { useLayoutEffect, type ReactNode } from 'react';
import type { Size } from '../../../screen-data/geometry.js';
import type { RecordingsScreen } from '../../state/recordings/recordings-screen.js';
import { useUi } from '../ui-context.js';
import { BoxView } from './box-view.js';
import { EDITS_WIDTH, EditsPanel } from './edits-panel.js';
import { ListPanel, listWidthFor } from './list-panel.js';
import { PlayerPanel, PlayerPicture } from './player-panel.js';
import { SendPanel } from './send-panel.js';
import { BareTimeline, TimelinePanel } from './timeline-panel.js';

/** Below this there is room for either the list or the player. */
const MIN_PANELS_HEIGHT = 14;
const MIN_SIDE_BY_SIDE_WIDTH = 76;
const MIN_EDITS_SCREEN_WIDTH = 64;
const MIN_STACKED_ROWS = 16;

/** Asks the terminal to put text on the clipboard (OSC 52), which also works over ssh. */
const copySequence = (text: string): string => `\x1b]52;c;${Buffer.from(text).toString('base64')}\x07`;

type Props = Size & { screen: RecordingsScreen };

function ListAndPlayer({ screen, width, height }: Props): ReactNode {
  const hasEdits = screen.transport.isWatching && screen.editor.history && width >= MIN_EDITS_SCREEN_WIDTH;
  if (screen.transport.isWatching && !hasEdits) return <PlayerPanel {...{ screen, width, height }} />;
  if (hasEdits || width >= MIN_SIDE_BY_SIDE_WIDTH) {
    const sideWidth = hasEdits ? EDITS_WIDTH : listWidthFor(screen.list.rows, width);
    const Side = hasEdits ? EditsPanel : ListPanel;
    return (
      <Box>
        <Side screen={screen} width={sideWidth} height={height} />
        <PlayerPanel screen={screen} width={width - sideWidth} height={height} />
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
  const { ui, display } = useUi();
  const [{ list, transport }, { view }] = [screen, ui];
  useLayoutEffect(() => {
    const paint = (): void => display.paint();
    transport.player.on('moved', paint);
    return () => void transport.player.off('moved', paint);
  }, [display, transport]);
  useLayoutEffect(() => {
    if (screen.clipboard) display.write(copySequence(screen.clipboard));
    screen.clipboard = undefined;
  });

  if (view.name === 'box') return <BoxView editor={view.editor} {...{ width, height }} />;
  if (view.name === 'send' && height < MIN_PANELS_HEIGHT)
    return <SendPanel menu={view.menu} {...{ width, height }} />;
  if (!list.selected || (height < MIN_PANELS_HEIGHT && !transport.isWatching))
    return <ListPanel {...{ screen, width, height }} />;
  if (height < MIN_PANELS_HEIGHT)
    return (
      <Box flexDirection="column" width={width} height={height} paddingX={1}>
        <PlayerPicture screen={screen} />
        <BareTimeline screen={screen} height={height >= 10 ? 4 : 2} />
      </Box>
    );
  const isTall = display.size.height >= 34;
  const thumbnailRows =
    display.hasGraphics && transport.player.facts?.picture && height >= 20 ? (isTall ? 3 : 2) : 0;
  const timelineRows = (isTall ? 11 : 8) + thumbnailRows;
  return (
    <Box flexDirection="column">
      {view.name === 'send' ? (
        <SendPanel menu={view.menu} width={width} height={height - timelineRows} />
      ) : (
        <ListAndPlayer screen={screen} width={width} height={height - timelineRows} />
      )}
      <TimelinePanel {...{ screen, width, thumbnailRows }} height={timelineRows} />
    </Box>
  );
}
