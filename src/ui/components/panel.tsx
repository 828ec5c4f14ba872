import { Box, Text } from 'ink';
import type { ReactNode } from 'react';
import stringWidth from 'string-width';
import type { Size } from '../../screen-data/geometry.js';

interface PanelProps extends Size {
  title: string;
  /** The key that acts on it. */
  hotkey?: string;
  /** Shown at the right end of the top border, if there is room. */
  note?: string;
  padded?: boolean;
  children: ReactNode;
}

/** A box with its title in the border. */
export function Panel({
  title,
  hotkey,
  note = '',
  width,
  height,
  padded = true,
  children,
}: PanelProps): ReactNode {
  const room = width - 7 - title.length - (hotkey ? hotkey.length + 1 : 0);
  const end = note && stringWidth(note) + 2 <= room ? ` ${note} ` : '';
  const border = '─'.repeat(Math.max(0, room + 1 - stringWidth(end))) + end;
  return (
    <Box flexDirection="column" width={width} height={height} flexShrink={0}>
      <Text wrap="truncate">
        <Text dimColor>╭─ </Text>
        <Text bold>{title}</Text>
        {hotkey && <Text color="cyan"> {hotkey}</Text>}
        <Text dimColor>{` ${border}─╮`}</Text>
      </Text>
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
