import { basename, dirname } from 'node:path';
import { Box, Text } from 'ink';
import type { ReactNode } from 'react';
import type { Size } from '../../config/geometry.js';
import { formatBytes, printable } from '../../config/text.js';
import { describeArea, describeFile, describeVideo } from '../describe.js';
import { sparkline } from '../draw/figures.js';
import { shortPath } from '../short-path.js';
import { DesktopMap, Meters, PreviewPicture } from './live-parts.js';
import { Label, Line, Panel, windowOf } from './panel.js';
import { useUi } from './ui-context.js';

const LABEL = 7;
const AREA_TEXT_WIDTH = 19;

export const Dropped = ({ count }: { count: number }): ReactNode => (
  <Text color={count > 0 ? 'yellow' : undefined}>{count}</Text>
);

export function PreviewPanel(size: Size & { hotkey?: string }): ReactNode {
  const { ui } = useUi();
  return (
    <Panel
      title="Preview"
      hotkey="p"
      note={ui.session.phase === 'paused' ? 'paused' : ''}
      padded={false}
      {...size}
    >
      <PreviewPicture />
    </Panel>
  );
}

export function SoundPanel(size: Size): ReactNode {
  const { ui } = useUi();
  const sound = ui.status?.sound;
  const drift = sound ? `drift ${Math.round(sound.driftMs) || 0} ms` : '';
  const source = printable(sound?.sources.join(' + ') ?? '');
  const room = Math.max(1, size.width - 20 - drift.length);
  const name = source.length > room ? `${source.slice(0, room - 1)}…` : source;
  return (
    <Panel title="Sound" hotkey="u" note={sound && `${name} · ${drift}`} {...size}>
      <Meters />
    </Panel>
  );
}

export function VideoPanel(size: Size): ReactNode {
  const { ui } = useUi();
  const { target, real, dropped, quality, codec } = describeVideo(ui);
  const history = ui.session.isLive ? ui.session.readings.history : [];
  return (
    <Panel title="Video" hotkey="+- []" note={codec} {...size}>
      <Line>
        <Label width={LABEL}>fps</Label>
        {target.padEnd(8)}
        <Label width={LABEL}>quality</Label>
        {quality}
      </Line>
      <Line>
        <Label width={LABEL}>real</Label>
        {real.padEnd(8)}
        <Label width={LABEL}>dropped</Label>
        <Dropped count={dropped} />
      </Line>
      <Line>
        <Text color={(history.at(-1) ?? 1) < 0.9 ? 'yellow' : 'green'}>
          {sparkline(history, size.width - 4)}
        </Text>
        <Text dimColor>{'▁'.repeat(Math.max(0, size.width - 4 - history.length))}</Text>
      </Line>
    </Panel>
  );
}

export function AreaPanel(size: Size): ReactNode {
  const { ui } = useUi();
  const { followMouse, cursor, showClicks } = ui.session.settings;
  const { rect, kind, output } = describeArea(ui);
  const isTall = size.height >= 14;
  return (
    <Panel title="Area" hotkey="a" note={output} {...size}>
      <Box flexGrow={1} flexDirection={isTall ? 'column' : 'row'}>
        <Box flexDirection="column" flexShrink={0} width={isTall ? undefined : AREA_TEXT_WIDTH}>
          <Line>
            <Text bold>{rect}</Text>
          </Line>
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
  return (
    <Panel title="File" note={file.part === '-' ? '' : `part ${file.part}`} {...size}>
      <Box height={1} flexShrink={0}>
        <Text wrap="truncate-start">{file.name}</Text>
      </Box>
      <Line>
        <Label>size</Label>
        {file.size.padEnd(11)}
        {file.perMinute}
      </Line>
      <Line>
        <Label>disk</Label>
        {file.disk}
      </Line>
    </Panel>
  );
}

export function SavedPanel(size: Size): ReactNode {
  const { ui } = useUi();
  const { items, position, selected } = ui.session.files;
  return (
    <Panel
      title="Saved"
      hotkey={selected && '↑↓ enter'}
      note={selected && `${shortPath(dirname(selected.path))} · ${position + 1}/${items.length}`}
      {...size}
    >
      {!selected && <Text dimColor>Press r to record, or s for a snapshot.</Text>}
      {windowOf(items, position, size.height - 2).map((file) => (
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
      ))}
    </Panel>
  );
}
