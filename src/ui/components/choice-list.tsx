import { useRef, type ReactNode } from 'react';
import { clamp } from '../../screen-data/geometry.js';
import type { MouseHandler } from '../terminal/mouse.js';
import { MouseArea } from './mouse-area.js';

/** The keys and the wheel keep this many rows in view beyond the chosen one. */
const MARGIN_ROWS = 2;

interface ChoiceListProps<Item> {
  items: readonly Item[];
  /** Of the chosen item. */
  position: number;
  rows: number;
  /** One line, with a key. */
  draw: (item: Item, index: number) => ReactNode;
  onClick: (item: Item, index: number) => void | Promise<void>;
  onWheel: (step: number) => void;
}

/** A list that scrolls with its chosen row, but never under a click, so that a second click finds the same row. */
export function ChoiceList<Item>(props: ChoiceListProps<Item>): ReactNode {
  const { items, position, draw, onClick, onWheel } = props;
  const rows = Math.max(0, props.rows);
  const view = useRef<{ first: number; clicked?: number }>({ first: 0 }).current;
  const margin = view.clicked === position ? 0 : clamp((rows - 1) >> 1, 0, MARGIN_ROWS);
  const following = clamp(view.first, position + margin + 1 - rows, position - margin);
  const first = (view.first = clamp(following, 0, Math.max(0, items.length - rows)));
  const onMouse: MouseHandler = ({ action, y, wheel }) => {
    if (action === 'wheel') return onWheel(wheel);
    const item = items[first + y];
    if (action !== 'press' || item === undefined) return;
    view.clicked = first + y;
    return onClick(item, first + y);
  };
  return (
    <MouseArea onMouse={onMouse} flexDirection="column" height={rows} flexShrink={0}>
      {items.slice(first, first + rows).map((item, row) => draw(item, first + row))}
    </MouseArea>
  );
}
