/* What the key caption says. This is pure: `KeyFeed` reads the keys and the clock. */
import { ACCENTS, type CaptionItem, type KeyPress } from '../../screen-data/key-press.js';

const MAX_ITEMS = 4;
const MAX_TEXT_CHARACTERS = 32;

const isTyped = ({ kind }: KeyPress): boolean => kind === 'text' || kind === 'accent';

/** A dead key's accent is the last character of its item until the next key replaces it. */
function typeOn({ label, kind }: CaptionItem, key: KeyPress): KeyPress {
  if (kind !== 'accent') return { ...key, label: label + key.label };
  const [before, accent] = [label.slice(0, -1), label.slice(-1)];
  if (key.label === ' ' || key.label === accent) return { kind: 'text', label };
  const composed = (key.label + ACCENTS.get(accent)).normalize();
  return { ...key, label: composed.length === 1 ? before + composed : label + key.label };
}

/** The caption after one more key. Typing joins into one item, and a repeated key is counted. */
export function addKey(items: readonly CaptionItem[], key: KeyPress): CaptionItem[] {
  const last = items.at(-1);
  const earlier = items.slice(0, -1);
  if (last && isTyped(last) && isTyped(key)) {
    const { kind, label } = typeOn(last, key);
    return [...earlier, { kind, label: [...label].slice(-MAX_TEXT_CHARACTERS).join(''), count: 1 }];
  }
  // A space with no text before it would be an empty box.
  const named: KeyPress = key.label === ' ' ? { kind: 'editing', label: 'Space' } : key;
  if (last?.label === named.label && last.kind === named.kind)
    return [...earlier, { ...last, count: last.count + 1 }];
  return [...items, { ...named, count: 1 }].slice(-MAX_ITEMS);
}
