import { Text } from 'ink';
import type { ReactNode } from 'react';
import { actionsIn } from '../actions.js';
import { keyAt } from '../hint-keys.js';
import type { MouseHandler } from '../terminal/mouse.js';
import { MouseArea } from './mouse-area.js';
import { Line } from './panel.js';
import { useUi } from './ui-context.js';

/** The keys that work now, cut at whole items. A click on one is as good as the key. */
export function HintBar({ width }: { width: number }): ReactNode {
  const { ui } = useUi();
  const hints = actionsIn(ui).flatMap((action) => {
    const { label, hint, essential } = action;
    const word = typeof hint === 'function' ? hint(ui) : hint;
    return word ? [{ action, label, word, essential }] : [];
  });
  const length = (): number =>
    hints.reduce((sum, { label, word }) => sum + label.length + word.length + 3, -1);
  // An index of -1 takes the last one, once only essential hints are left.
  while (hints.length > 1 && length() > width)
    hints.splice(
      hints.findLastIndex(({ essential }) => !essential),
      1,
    );
  const onMouse: MouseHandler = (input) => {
    if (input.action !== 'press') return;
    let column = input.x - 1;
    for (const { action, label, word } of hints) {
      const cells = label.length + 1 + word.length;
      const key = column >= 0 && column < cells ? keyAt(action, column) : undefined;
      // A key that came just before the click may have left the view that the bar was drawn for.
      if (key && actionsIn(ui).includes(action)) return action.run(ui, key);
      column -= cells + 2;
    }
  };
  return (
    <MouseArea onMouse={onMouse} answersPrompts flexDirection="column" flexShrink={0}>
      <Line>
        {hints.map(({ label, word }, i) => (
          <Text key={label}>
            {i > 0 ? '  ' : ' '}
            <Text bold color="cyan">
              {label}
            </Text>{' '}
            {word}
          </Text>
        ))}
      </Line>
    </MouseArea>
  );
}
