import { Text } from 'ink';
import type { ReactNode } from 'react';
import { Line } from './panel.js';

export interface KeyRow {
  label: string;
  help: string;
}

/** Keys and what they do, in two aligned columns. A row without a key is a heading. */
export function keyLines(rows: readonly KeyRow[]): ReactNode[] {
  const width = Math.max(...rows.map(({ label }) => label.length));
  return rows.map(({ label, help }, i) => (
    <Line key={`${i} ${help}`}>
      {label && <Text bold color="cyan">{`${label.padStart(width)}  `}</Text>}
      <Text bold={!label} color={label ? undefined : 'magenta'}>
        {help}
      </Text>
    </Line>
  ));
}
