/* What the main screen leads with: what is recorded, with which sound, how long and large it is, and where it goes. */
import { Box, Text } from 'ink';
import type { ReactNode } from 'react';
import stringWidth from 'string-width';
import { printable } from '../../messages/text.js';
import type { Size } from '../../screen-data/geometry.js';
import { describeArea, describeClock, describeFile, describeVideo } from '../describe.js';
import { joinCells, labelCell, type Cell } from '../draw/ansi.js';
import type { Controller } from '../state/controller.js';
import { Figures, Meters } from './live-parts.js';
import { Label } from './panel.js';
import { useUi } from './ui-context.js';

const LABEL = 6;
const METER_ROWS = 2;
/** A longer bar tells no more, and costs more to redraw. */
const MAX_METER_WIDTH = 68;
/** In less than this the length is left to the header, to make room for the size. */
const WIDTH_FOR_LENGTH = 72;

type Row = (ui: Controller, width: number) => Cell[];

function cutTo(text: string, width: number): string {
  if (stringWidth(text) <= width) return text;
  const kept = [...text].slice(0, Math.max(0, width));
  while (kept.length > 0 && stringWidth(kept.join('')) >= width) kept.pop();
  return `${kept.join('')}…`;
}

/** The groups that fit whole. The first is always kept. */
function fitting(width: number, ...groups: (Cell[] | false)[]): Cell[] {
  const cells: Cell[] = [];
  for (const group of groups.filter((each) => each !== false)) {
    const needed = stringWidth([...cells, ...group].map(([text]) => text).join(''));
    if (cells.length > 0 && needed > width) break;
    cells.push(...group);
  }
  return cells;
}

const screenRow: Row = (ui, width) => {
  const { kind, extent, output } = describeArea(ui);
  const follows = ui.controls.settings.followMouse ? 'follows the mouse' : '';
  const rest = [extent, output].filter(Boolean).join(' ');
  return fitting(
    width,
    [
      labelCell('Screen', LABEL),
      [cutTo(kind, width - LABEL - 3 - extent.length), 'bold'],
      [`  ${rest}`, 'plain'],
    ],
    [[`  ${follows}`, 'green']],
  );
};

const soundRow: Row = ({ status, controls }, width) => {
  const sources = status?.sound && cutTo(printable(status.sound.sources.join(' + ')), width - LABEL - 1);
  const none = (status ?? controls.obstacle) && !status?.sound ? 'none is recorded' : '';
  return [labelCell('Sound', LABEL), sources ? [sources, 'bold'] : [none, 'plain']];
};

const sizeRow: Row = (ui, width) => {
  const { size, perMinute, disk } = describeFile(ui);
  const hasLength = width >= WIDTH_FOR_LENGTH;
  const sizeLabel = hasLength ? labelCell('  Size') : labelCell('Size', LABEL);
  return fitting(
    width,
    hasLength && [labelCell('Length', LABEL), [describeClock(ui), 'bold']],
    [sizeLabel, [size, 'bold']],
    perMinute !== '' && [[`, ${perMinute}`, 'plain']],
    [labelCell('  Disk'), [disk, 'plain']],
  );
};

const videoRow: Row = (ui, width) => {
  const { target, quality, dropped, speed } = describeVideo(ui);
  if (ui.status?.hasVideo === false) return [];
  return fitting(
    width,
    [labelCell('Video', LABEL), [`${target} fps  quality ${quality}`, 'plain']],
    dropped > 0 && [[`  ${dropped} dropped`, 'yellow']],
    speed !== '' && [[`  ${speed}`, 'plain']],
    [[`  cursor ${ui.controls.settings.cursor}`, 'plain']],
  );
};

const hasMeters = ({ controls }: Controller): boolean => controls.settings.audio !== 'none';

export const summaryRows = (ui: Controller): number => 5 + (hasMeters(ui) ? METER_ROWS : 0);

/** In too few rows it leaves out the meters, and then its last lines. */
export function Summary({ width, height }: Size): ReactNode {
  const { ui } = useUi();
  const figures = (...rows: Row[]): ReactNode => (
    <Figures draw={() => rows.map((row) => joinCells(row(ui, width)))} height={rows.length} />
  );
  const indent = width >= WIDTH_FOR_LENGTH ? LABEL + 1 : 0;
  return (
    <Box flexDirection="column" width={width} flexShrink={0}>
      {figures(screenRow, soundRow)}
      {hasMeters(ui) && height >= summaryRows(ui) && (
        <Box flexDirection="column" marginLeft={indent} width={Math.min(width - indent, MAX_METER_WIDTH)}>
          <Meters />
        </Box>
      )}
      {figures(sizeRow)}
      {height >= 4 && (
        <Box height={1} flexShrink={0}>
          <Box flexShrink={0}>
            <Label width={LABEL}>File</Label>
          </Box>
          <Text wrap="truncate-start">{describeFile(ui).path}</Text>
        </Box>
      )}
      {height >= 5 && figures(videoRow)}
    </Box>
  );
}
