import { Box, Text } from 'ink';
import type { ReactNode } from 'react';
import { plural, printable } from '../../../messages/text.js';
import type { Size } from '../../../screen-data/geometry.js';
import { describeTimes } from '../../describe-recording.js';
import { RECORDINGS_ACTIONS } from '../../recordings-actions.js';
import type { RecordingsScreen } from '../../state/recordings/recordings-screen.js';
import { ChoiceList } from '../choice-list.js';
import { MouseArea } from '../mouse-area.js';
import { Line, Panel } from '../panel.js';
import { useUi } from '../ui-context.js';

export const EDITS_WIDTH = 32;

/** The keys that make edits, two to a row, since the hint bar has no room for them all. */
const TOOLS = [
  [
    ['x', 'remove'],
    ['R', 'redact'],
  ],
  [
    ['>', 'faster'],
    ['b', 'mask'],
  ],
  [
    ['<', 'slower'],
    ['C', 'crop'],
  ],
  [
    ['m', 'mute'],
    ['z', 'zoom'],
  ],
  [
    ['w', 'skip waits'],
    ['a', 'auto zoom'],
  ],
] as const;
const MIN_ITEM_ROWS = 3;

function Tool({ name, word }: { name: string; word: string }): ReactNode {
  const { ui } = useUi();
  const press = () => RECORDINGS_ACTIONS.find(({ keys }) => keys.includes(name))!.run(ui, name);
  return (
    <MouseArea width="50%" onMouse={({ action }) => (action === 'press' ? press() : undefined)}>
      <Text wrap="truncate">
        <Text bold color="cyan">
          {name}
        </Text>{' '}
        {word}
      </Text>
    </MouseArea>
  );
}

export function EditsPanel({ screen: { editor }, ...size }: Size & { screen: RecordingsScreen }): ReactNode {
  const { items, chosen } = editor;
  const hasTools = size.height - 2 >= TOOLS.length + MIN_ITEM_ROWS;
  const rows = size.height - 2 - (hasTools ? TOOLS.length + 1 : 0);
  return (
    <Panel title="Edits" note={items.length > 0 ? `${plural(items.length, 'edit')}, saved` : ''} {...size}>
      <Box flexDirection="column" flexGrow={1}>
        {items.length === 0 ? (
          <Text dimColor>Seek with ← →. Mark a range with i and o, or drag over the activity.</Text>
        ) : (
          <ChoiceList
            {...{ items, rows, position: chosen ? items.indexOf(chosen) : 0 }}
            onClick={(item) => editor.choose(item)}
            onWheel={(step) => editor.chooseNext(step)}
            draw={(item) => (
              <Line key={`${item.key} ${item.index}`}>
                <Text bold={item === chosen} color={item === chosen ? 'cyan' : undefined}>
                  {`${item === chosen ? '▸' : ' '} ${printable(item.label).padEnd(6)} `}
                </Text>
                <Text dimColor={item !== chosen}>{describeTimes(item)}</Text>
              </Line>
            )}
          />
        )}
      </Box>
      {hasTools &&
        TOOLS.map((pair) => (
          <Box key={pair[0][0]} height={1} flexShrink={0}>
            {pair.map(([name, word]) => (
              <Tool key={name} name={name} word={word} />
            ))}
          </Box>
        ))}
    </Panel>
  );
}
