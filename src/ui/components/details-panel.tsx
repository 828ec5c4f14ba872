import type { ReactNode } from 'react';
import type { Size } from '../../screen-data/geometry.js';
import { describeArea, describeFile, describeVideo } from '../describe.js';
import { joinCells, labelCell, type Cell } from '../draw/ansi.js';
import { sparkline } from '../draw/figures.js';
import type { Controller } from '../state/controller.js';
import { DesktopMap, Figures } from './live-parts.js';
import { Panel } from './panel.js';
import { useUi } from './ui-context.js';

const LABEL = 7;
const TEXT_ROWS = 8;
const MIN_MAP_ROWS = 4;

function detailLines(ui: Controller, width: number): Cell[][] {
  const { status, controls } = ui;
  const { real, dropped, codec } = describeVideo(ui);
  const history = controls.isLive ? controls.readings.history : [];
  const drift = status?.sound ? `${Math.round(status.sound.driftMs) || 0} ms` : '-';
  const row = (label: string, text = '-'): Cell[] => [labelCell(label, LABEL), [text, 'plain']];
  return [
    [
      ...row('real', `${real} fps`.padEnd(10)),
      labelCell('dropped'),
      [String(dropped), dropped > 0 ? 'yellow' : 'plain'],
    ],
    [
      [sparkline(history, width), (history.at(-1) ?? 1) < 0.9 ? 'yellow' : 'green'],
      ['▁'.repeat(Math.max(0, width - history.length)), 'dim'],
    ],
    [...row('drift', drift.padEnd(10)), ...row('part', describeFile(ui).part)],
    row('codec', codec),
    row('encoder', status?.encoder),
    row('source', status?.hasVideo ? status.source : undefined),
    row('capture', status?.method),
    row('area', describeArea(ui).rect),
  ];
}

/** How the recording is made, and whether it keeps up. */
export function DetailsPanel(size: Size): ReactNode {
  const { ui } = useUi();
  const rows = Math.min(TEXT_ROWS, size.height - 2);
  return (
    <Panel title="Details" hotkey="v" {...size}>
      <Figures draw={({ width }) => detailLines(ui, width).map(joinCells)} height={rows} />
      {size.height - 2 - rows >= MIN_MAP_ROWS && <DesktopMap flexGrow={1} />}
    </Panel>
  );
}
