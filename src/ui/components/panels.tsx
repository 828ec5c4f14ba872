import { basename, dirname } from 'node:path';
import { Box, Text } from 'ink';
import type { ReactNode } from 'react';
import { formatBytes, printable } from '../../messages/text.js';
import type { Size } from '../../screen-data/geometry.js';
import { describeArea, describeFile, describeVideo } from '../describe.js';
import { joinCells, type Cell } from '../draw/ansi.js';
import { sparkline } from '../draw/figures.js';
import { shortPath } from '../short-path.js';
import type { MadeFile } from '../state/file-list.js';
import { ChoiceList } from './choice-list.js';
import { DesktopMap, Figures, Meters, PreviewPicture } from './live-parts.js';
import { Label, Line, Panel } from './panel.js';
import { useUi } from './ui-context.js';

const LABEL = 7;
const AREA_TEXT_WIDTH = 19;

export const droppedCell = (count: number): Cell => [String(count), count > 0 ? 'yellow' : 'plain'];

/** As `Label` draws it. */
export const labelCell = (text: string, width = 0): Cell => [`${text.padEnd(width)} `, 'dim'];

export function PreviewPanel(size: Size & { hotkey?: string }): ReactNode {
  const { ui } = useUi();
  return (
    <Panel
      title="Preview"
      hotkey="p"
      note={ui.controls.phase === 'paused' ? 'paused' : ''}
      padded={false}
      {...size}
    >
      <PreviewPicture />
    </Panel>
  );
}

export function SoundPanel(size: Size): ReactNode {
  const { ui } = useUi();
  const note = (cells: number): string => {
    const sound = ui.status?.sound;
    if (!sound) return '';
    const drift = ` · drift ${Math.round(sound.driftMs) || 0} ms`;
    const source = printable(sound.sources.join(' + '));
    const room = Math.max(1, cells - drift.length);
    return (source.length > room ? `${source.slice(0, room - 1)}…` : source) + drift;
  };
  return (
    <Panel title="Sound" hotkey="u" liveNote={note} {...size}>
      <Meters />
    </Panel>
  );
}

export function VideoPanel(size: Size): ReactNode {
  const { ui } = useUi();
  const draw = ({ width }: Size): string[] => {
    const { target, real, dropped, quality } = describeVideo(ui);
    const history = ui.controls.isLive ? ui.controls.readings.history : [];
    const lines: Cell[][] = [
      [labelCell('fps', LABEL), [target.padEnd(8), 'plain'], labelCell('quality'), [quality, 'plain']],
      [labelCell('real', LABEL), [real.padEnd(8), 'plain'], labelCell('dropped'), droppedCell(dropped)],
      [
        [sparkline(history, width), (history.at(-1) ?? 1) < 0.9 ? 'yellow' : 'green'],
        ['▁'.repeat(Math.max(0, width - history.length)), 'dim'],
      ],
    ];
    return lines.map(joinCells);
  };
  return (
    <Panel title="Video" hotkey="+- []" note={describeVideo(ui).codec} {...size}>
      <Figures draw={draw} height={3} />
    </Panel>
  );
}

export function AreaPanel(size: Size): ReactNode {
  const { ui } = useUi();
  const { followMouse, cursor, showClicks } = ui.controls.settings;
  const { kind, output } = describeArea(ui);
  const isTall = size.height >= 14;
  return (
    <Panel title="Area" hotkey="a" note={output} {...size}>
      <Box flexGrow={1} flexDirection={isTall ? 'column' : 'row'}>
        <Box flexDirection="column" flexShrink={0} width={isTall ? undefined : AREA_TEXT_WIDTH}>
          <Figures draw={() => [joinCells([[describeArea(ui).rect, 'bold']])]} height={1} />
          <Line>{kind}</Line>
          <Line>
            <Label width={LABEL}>follow</Label>
            <Text color={followMouse ? 'green' : undefined}>{followMouse ? 'on' : 'off'}</Text>
          </Line>
          <Line>
            <Label width={LABEL}>cursor</Label>
            {cursor}
          </Line>
          <Line>
            <Label width={LABEL}>clicks</Label>
            {showClicks ? 'shown' : 'hidden'}
          </Line>
        </Box>
        <DesktopMap flexGrow={1} />
      </Box>
    </Panel>
  );
}

export function FilePanel(size: Size): ReactNode {
  const { ui } = useUi();
  const file = describeFile(ui);
  const draw = (): string[] => {
    const { size: written, perMinute, disk } = describeFile(ui);
    return [
      joinCells([labelCell('size'), [written.padEnd(11) + perMinute, 'plain']]),
      joinCells([labelCell('disk'), [disk, 'plain']]),
    ];
  };
  return (
    <Panel title="File" note={file.part === '-' ? '' : `part ${file.part}`} {...size}>
      <Box height={1} flexShrink={0}>
        <Text wrap="truncate-start">{file.name}</Text>
      </Box>
      <Figures draw={draw} height={2} />
    </Panel>
  );
}

export function SavedPanel(size: Size): ReactNode {
  const { ui } = useUi();
  const { files } = ui.controls;
  const { items, position, selected } = files;
  const onClick = (file: MadeFile, index: number): void | Promise<void> =>
    file === files.selected ? ui.controls.openSelected() : files.move(index - files.position);
  return (
    <Panel
      title="Saved"
      hotkey={selected && '↑↓ enter'}
      note={selected && `${shortPath(dirname(selected.path))} · ${position + 1}/${items.length}`}
      {...size}
    >
      {!selected && <Text dimColor>Press r to record, or s for a snapshot.</Text>}
      {selected && (
        <ChoiceList
          items={items}
          position={position}
          rows={size.height - 2}
          onClick={onClick}
          onWheel={(step) => files.move(step)}
          draw={(file) => (
            <Box key={file.path} height={1} flexShrink={0}>
              <Box flexGrow={1}>
                <Text
                  wrap="truncate-middle"
                  bold={file === selected}
                  color={file === selected ? 'cyan' : undefined}
                >
                  {`${file === selected ? '▸' : ' '} ${printable(basename(file.path))}`}
                </Text>
              </Box>
              <Box flexShrink={0}>
                <Text
                  dimColor={file !== selected}
                >{` ${file.detail}${formatBytes(file.sizeBytes).padStart(9)}`}</Text>
              </Box>
            </Box>
          )}
        />
      )}
    </Panel>
  );
}
