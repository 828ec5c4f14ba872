import { Box } from 'ink';
import type { ReactNode } from 'react';
import { clamp, type Size } from '../../screen-data/geometry.js';
import { describeArea, describeFile, describeVideo } from '../describe.js';
import { joinCells } from '../draw/ansi.js';
import { Figures, Meters } from './live-parts.js';
import {
  AreaPanel,
  droppedCell,
  FilePanel,
  labelCell,
  PreviewPanel,
  SavedPanel,
  SoundPanel,
  VideoPanel,
} from './panels.js';
import { Label, Line } from './panel.js';
import { useUi } from './ui-context.js';

const ROWS = { video: 5, area: 7, file: 5, sound: 4, saved: 3 };
const SIDE_ROWS = ROWS.video + ROWS.area + ROWS.file;
const MIN_PANELS_WIDTH = 72;
const MIN_PREVIEW_ROWS = 6;

function Panels({ width, height }: Size): ReactNode {
  const { preview } = useUi().ui.controls.settings;
  const side = clamp(Math.round(width * 0.3), 38, 52);
  const main = width - side;
  // Spare rows go to the picture until it fills its width, and then to the list.
  const pictureRows = Math.round(((main - 2) * 9) / 32) + 2;
  const top =
    height - SIDE_ROWS < ROWS.saved
      ? height
      : clamp(pictureRows + ROWS.sound, SIDE_ROWS, height - ROWS.saved);
  const left = preview ? top : height;
  return (
    <Box flexDirection="column">
      <Box>
        <Box flexDirection="column">
          {preview ? (
            <PreviewPanel width={main} height={top - ROWS.sound} />
          ) : (
            <SavedPanel width={main} height={left - ROWS.sound} />
          )}
          <SoundPanel width={main} height={ROWS.sound} />
        </Box>
        <Box flexDirection="column">
          <VideoPanel width={side} height={ROWS.video} />
          <AreaPanel width={side} height={left - ROWS.video - ROWS.file} />
          <FilePanel width={side} height={ROWS.file} />
        </Box>
      </Box>
      {left < height && <SavedPanel width={width} height={height - left} />}
    </Box>
  );
}

/** One line per subject, most needed first, and panels in what room is left. */
function Compact({ width, height }: Size): ReactNode {
  const { ui } = useUi();
  const drawVideo = (): string[] => {
    const { real, target, quality, dropped } = describeVideo(ui);
    const fps = real === '-' ? target : `${real}/${target}`;
    return [
      joinCells([
        labelCell('fps '),
        [fps, 'plain'],
        labelCell('  quality'),
        [quality, 'plain'],
        labelCell('  drop'),
        droppedCell(dropped),
      ]),
    ];
  };
  const drawArea = (): string[] => {
    const { rect, kind } = describeArea(ui);
    const note = ui.controls.settings.followMouse ? 'follows mouse' : kind;
    return [joinCells([labelCell('area'), [`${rect} `, 'plain'], [note, 'dim']])];
  };
  const drawSize = (): string[] => {
    const { size, perMinute, part, disk } = describeFile(ui);
    const [label, text] = size === '-' ? ['disk', disk] : ['size', `${size}  ${perMinute}  part ${part}`];
    return [joinCells([labelCell(label), [text, 'plain']])];
  };
  const lines = [
    <Figures key="video" draw={drawVideo} height={1} />,
    <Figures key="area" draw={drawArea} height={1} />,
    <Line key="file">
      <Label>file</Label>
      {describeFile(ui).name}
    </Line>,
    <Figures key="size" draw={drawSize} height={1} />,
  ];
  const spare = height - lines.length - 2;
  const hasPreview = ui.controls.settings.preview && spare >= MIN_PREVIEW_ROWS;
  const previewRows = hasPreview ? Math.min(spare, Math.round((width * 9) / 32) + 2) : 0;
  const savedRows = spare - previewRows >= ROWS.saved ? spare - previewRows : 0;
  return (
    <Box flexDirection="column">
      <Box flexDirection="column" paddingX={1}>
        {lines.slice(0, height)}
        {spare >= 0 && <Meters />}
      </Box>
      {hasPreview && <PreviewPanel width={width} height={spare - savedRows} />}
      {savedRows > 0 && <SavedPanel width={width} height={savedRows} />}
    </Box>
  );
}

export const Dashboard = (size: Size): ReactNode =>
  size.width >= MIN_PANELS_WIDTH && size.height >= SIDE_ROWS ? <Panels {...size} /> : <Compact {...size} />;
