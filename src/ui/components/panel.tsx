import { Box, Text } from 'ink';
import type { ReactNode } from 'react';
import stringWidth from 'string-width';
import type { Size } from '../../screen-data/geometry.js';
import { STYLES } from '../draw/ansi.js';
import { Figures } from './live-parts.js';

interface PanelProps extends Size {
  title: string;
  /** The key that acts on it. */
  hotkey?: string;
  /** Shown at the right end of the top border, if there is room. */
  note?: string;
  /** In place of `note`, for one that changes with the clock. It is told how many cells there are for it. */
  liveNote?: (cells: number) => string;
  padded?: boolean;
  children: ReactNode;
}

/** A box with its title in the border. */
export function Panel({
  title,
  hotkey,
  note = '',
  liveNote,
  width,
  height,
  padded = true,
  children,
}: PanelProps): ReactNode {
  const room = width - 7 - title.length - (hotkey ? hotkey.length + 1 : 0);
  const borderWith = (text: string): string => {
    const end = text && stringWidth(text) + 2 <= room ? ` ${text} ` : '';
    return '─'.repeat(Math.max(0, room + 1 - stringWidth(end))) + end;
  };
  return (
    <Box flexDirection="column" width={width} height={height} flexShrink={0}>
      <Text wrap="truncate">
        <Text dimColor>╭─ </Text>
        <Text bold>{title}</Text>
        {hotkey && <Text color="cyan"> {hotkey}</Text>}
        <Text dimColor>{` ${borderWith(note)}─╮`}</Text>
      </Text>
      {liveNote && room > 0 && (
        <Figures
          draw={() => [STYLES.dim + borderWith(liveNote(room - 2))]}
          position="absolute"
          marginLeft={width - room - 3}
          width={room + 1}
          height={1}
        />
      )}
      <Box
        flexDirection="column"
        height={height - 1}
        paddingX={padded ? 1 : 0}
        borderStyle="round"
        borderTop={false}
        borderDimColor
        overflow="hidden"
      >
        {children}
      </Box>
    </Box>
  );
}

/** One line that never wraps or shrinks. */
export function Line({ children }: { children?: ReactNode }): ReactNode {
  return (
    <Box height={1} flexShrink={0}>
      <Text wrap="truncate">{children}</Text>
    </Box>
  );
}

export const Label = ({ children, width = 0 }: { children: string; width?: number }): ReactNode => (
  <Text dimColor>{`${children.padEnd(width)} `}</Text>
);

/** The slice of a list that shows `position` in `rows` lines. */
export function windowOf<Item>(items: readonly Item[], position: number, rows: number): Item[] {
  const first = Math.max(0, Math.min(items.length - rows, position - (rows >> 1)));
  return items.slice(first, first + Math.max(0, rows));
}
