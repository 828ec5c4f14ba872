import { Box } from 'ink';
import type { ReactNode } from 'react';
import { clamp, type Size } from '../../screen-data/geometry.js';
import { listedActions } from '../actions.js';
import { keyLines, type KeyRow } from './key-list.js';
import { MouseArea } from './mouse-area.js';
import { Panel } from './panel.js';
import { useUi } from './ui-context.js';

const COLUMN_WIDTH = 52;
const WHEEL_ROWS = 3;

const heading = (help: string): KeyRow => ({ label: '', help });

const NO_HOTKEYS: KeyRow = { label: 'none', help: 'bind "krut-tui toggle" to a key' };

export function HelpView({ view, ...size }: Size & { view: { scroll: number } }): ReactNode {
  const { ui } = useUi();
  const main = listedActions('main').filter(({ label }) => label !== 'd');
  const own = (scope: 'area' | 'form' | 'box'): KeyRow[] =>
    listedActions(scope).filter(({ scopes }) => scopes.length === 1);
  const global = main.flatMap(({ hotkey, help }) => {
    const label = hotkey && ui.hotkeys.keysOf(hotkey);
    return label ? [{ label, help }] : [];
  });
  const recordings = [heading('Recordings'), ...listedActions('recordings')];
  const boxes = [heading('Drawing a box'), ...own('box')];
  const all = [
    [heading('Recorder'), ...main.slice(1), main[0]!],
    [heading('From any window'), ...(global.length > 0 ? global : [NO_HOTKEYS])],
    [heading('Area'), ...own('area')],
    [heading('Settings and timer'), ...own('form')],
    recordings,
  ];
  const sections = (ui.recordings ? [recordings, boxes] : all).map((section) =>
    keyLines([...section, heading('')]),
  );
  const columns =
    size.width >= 2 * COLUMN_WIDTH ? [sections[0]!, sections.slice(1).flat()] : [sections.flat()];
  const rows = size.height - 2;
  const hidden = Math.max(0, ...columns.map((column) => column.length - 1 - rows));
  // Only here is it known how far there is to scroll.
  view.scroll = clamp(view.scroll, 0, hidden);
  return (
    <Panel title="Keys" note={view.scroll < hidden ? 'more ↓' : ''} {...size}>
      <MouseArea onMouse={({ wheel }) => void (view.scroll += wheel * WHEEL_ROWS)} flexGrow={1}>
        {columns.map((column, i) => (
          <Box key={i} flexDirection="column" width={columns.length > 1 ? COLUMN_WIDTH : undefined}>
            {column.slice(view.scroll, view.scroll + rows).map((line, row) => (
              <Box key={row}>{line}</Box>
            ))}
          </Box>
        ))}
      </MouseArea>
    </Panel>
  );
}
