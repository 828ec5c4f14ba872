import { Text } from 'ink';
import type { ReactNode } from 'react';
import { printable } from '../../../messages/text.js';
import { clamp, type Size } from '../../../screen-data/geometry.js';
import type { SendMenu } from '../../state/recordings/export-commands.js';
import { ChoiceList } from '../choice-list.js';
import { Line, Panel } from '../panel.js';

export function SendPanel({ menu, ...size }: Size & { menu: SendMenu }): ReactNode {
  const { presets, position } = menu;
  const choose = (index: number): void => void (menu.position = clamp(index, 0, presets.length - 1));
  return (
    <Panel title="Send" note={printable(menu.title)} {...size}>
      <ChoiceList
        {...{ items: presets, position, rows: size.height - 2 }}
        onClick={(_, index) => choose(index)}
        onWheel={(step) => choose(menu.position + step)}
        draw={({ title, note }, i) => (
          <Line key={title}>
            <Text bold={i === position} color={i === position ? 'cyan' : undefined}>
              {`${i === position ? '▸' : ' '} ${title.padEnd(21)}`}
            </Text>
            <Text dimColor>{note}</Text>
          </Line>
        )}
      />
    </Panel>
  );
}
