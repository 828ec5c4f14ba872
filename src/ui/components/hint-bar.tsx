import { Text } from 'ink';
import type { ReactNode } from 'react';
import { actionsIn } from '../actions.js';
import { Line } from './panel.js';
import { useUi } from './ui-context.js';

/** The keys that work now, cut at whole items. */
export function HintBar({ width }: { width: number }): ReactNode {
  const { ui } = useUi();
  const hints = actionsIn(ui).flatMap(({ label, hint, essential }) => {
    const word = typeof hint === 'function' ? hint(ui) : hint;
    return word ? [{ label, word, essential }] : [];
  });
  const length = (): number =>
    hints.reduce((sum, { label, word }) => sum + label.length + word.length + 3, -1);
  // An index of -1 takes the last one, once only essential hints are left.
  while (hints.length > 1 && length() > width)
    hints.splice(
      hints.findLastIndex(({ essential }) => !essential),
      1,
    );
  return (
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
  );
}
