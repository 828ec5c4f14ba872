import type { Action } from './actions.js';

const ARROWS: Record<string, string> = { '←': 'left', '→': 'right', '↑': 'up', '↓': 'down' };

/**
 * The key that a click means, `column` cells into a hint. A hint with one key is that key throughout. In one with
 * several, such as `i o` or `←→`, only the keys themselves mean anything.
 */
export function keyAt({ label, keys }: Pick<Action, 'label' | 'keys'>, column: number): string | undefined {
  const shown = [...label.matchAll(/[←→↑↓]|[^ ←→↑↓]+/g)].flatMap(({ 0: text, index }) => {
    const name = ARROWS[text] ?? text;
    const key = keys.includes(name) ? name : keys.find((each) => each.endsWith(`+${name}`));
    return key ? [{ key, isHit: column >= index && column < index + text.length }] : [];
  });
  return shown.length > 1 ? shown.find(({ isHit }) => isHit)?.key : (shown[0]?.key ?? keys[0]);
}
