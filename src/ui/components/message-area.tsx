import { Box, Text } from 'ink';
import type { ReactNode } from 'react';
import wrapAnsi from 'wrap-ansi';
import { printable } from '../../messages/text.js';
import type { Controller } from '../state/controller.js';
import type { Message } from '../state/messages.js';
import type { TextEntry } from '../state/text-entry.js';
import { Line } from './panel.js';

const COLOURS = { info: undefined, success: 'green', warning: 'yellow', error: 'red' };

export const wrap = (text: string, width: number): string[] =>
  wrapAnsi(printable(text), Math.max(1, width), { hard: true }).split('\n');

function EntryLine({ entry }: { entry: TextEntry }): ReactNode {
  return (
    <Box height={1} flexShrink={0} paddingX={1}>
      <Box flexShrink={0}>
        <Text bold color="cyan">{`${entry.label} ▸ `}</Text>
      </Box>
      <Text wrap="truncate-start">
        <Text inverse={entry.isSelected}>{printable(entry.text)}</Text>
        <Text inverse> </Text>
      </Text>
    </Box>
  );
}

/** The lines above the hint bar, at most `maxRows` of them: a message, or the text being typed and its rules. */
export function messageLines({ entry, message }: Controller, width: number, maxRows: number): ReactNode[] {
  const rules: Message | undefined =
    entry &&
    (entry.error ? { tone: 'error', text: entry.error } : { tone: 'info', text: `Type ${entry.expected}.` });
  const { text = '', tone = 'info' } = rules ?? message ?? {};
  const wrapped = wrap(text, width - 2);
  const rows = Math.max(1, maxRows - (entry ? 1 : 0));
  const lines = [
    ...wrapped.slice(0, rows - 1),
    ...(wrapped.length >= rows ? [wrapped.slice(rows - 1).join(' ')] : []),
  ].map((line, i) => (
    <Line key={i}>
      <Text color={COLOURS[tone]} bold={tone === 'error'}>{` ${line}`}</Text>
    </Line>
  ));
  return entry ? [...lines, <EntryLine key="entry" entry={entry} />] : lines;
}
