import type { ReactNode } from 'react';
import { formatRate } from '../../messages/text.js';
import { isTestPattern } from '../../pipeline/tools/desktop.js';
import type { Size } from '../../screen-data/geometry.js';
import { describeClock, describePhase, describeTimer } from '../describe.js';
import { HEADER_BAR, inColour } from '../draw/ansi.js';
import { largeFigures } from '../draw/figures.js';
import type { Controller } from '../state/controller.js';
import { Figures } from './live-parts.js';
import { useUi } from './ui-context.js';

export const TALL_HEADER = 5;

/** The state, across the whole width. It is drawn inverse, so that it stands out without colour too. */
function drawHeader(ui: Controller, { width, height }: Size): string[] {
  const { label, colour } = describePhase(ui);
  const clock = describeClock(ui);
  const isDemo = isTestPattern(ui.controls.settings.source);
  const { mute, showKeys, zoom } = ui.controls.settings;
  const flags = [
    showKeys === 'all' && 'ALL KEYS SHOWN',
    isDemo && 'DEMO',
    mute && 'MUTED',
    zoom > 1 && `ZOOM ${formatRate(zoom)}x`,
  ]
    .filter(Boolean)
    .join('  ');
  const timer = describeTimer(ui);
  const bar = (left: string, ...rights: string[]): string => {
    const right = rights.find((each) => left.length + each.length + 3 <= width) ?? '';
    return ` ${left}`.padEnd(width - right.length - 1) + `${right} `;
  };
  const state = [label, clock, flags].filter(Boolean).join('  ');
  const name = isDemo ? 'a test picture, not your screen · krut-tui' : 'krut-tui';
  const top = HEADER_BAR + inColour(colour) + bar(state, timer || name, 'krut-tui');
  if (height < TALL_HEADER) return [top];
  const large = largeFigures(clock).map((figures) => ` ${inColour(colour)}${figures}`);
  return [top, '', ...large];
}

export function Header(size: Size): ReactNode {
  const { ui } = useUi();
  return <Figures draw={() => drawHeader(ui, size)} {...size} />;
}
