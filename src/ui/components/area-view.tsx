import { Box, Text } from 'ink';
import type { ReactNode } from 'react';
import { formatRect, type Size } from '../../screen-data/geometry.js';
import { listedActions } from '../actions.js';
import { describeArea } from '../describe.js';
import { pointOnMap } from '../draw/map.js';
import type { AreaEditor } from '../state/area-editor.js';
import type { MouseHandler } from '../terminal/mouse.js';
import { keyLines } from './key-list.js';
import { DesktopMap } from './live-parts.js';
import { PreviewPanel } from './panels.js';
import { Line, Panel } from './panel.js';
import { useUi } from './ui-context.js';

const MENU_WIDTH = 38;

export function AreaView({ editor, width, height }: Size & { editor: AreaEditor }): ReactNode {
  const { ui } = useUi();
  const { abilities } = editor;
  const ways = listedActions('area').filter(
    ({ scopes, hint, needs }) => scopes.length === 1 && !hint && (!needs || abilities[needs]),
  );
  const rect = formatRect(editor.area);
  if (height < ways.length + 5) {
    // Two short items to a line.
    const brief = ways.map(({ label, help }) => ({
      label: label.replace('arrows', '←→'),
      help: label === '.' ? 'step' : help.replace(/^\w+ (a |the )?/, ''),
    }));
    return (
      <Panel title="Area" note={rect} width={width} height={height}>
        <Box columnGap={2}>
          <Box flexDirection="column">{keyLines(brief.slice(0, 5))}</Box>
          <Box flexDirection="column">{keyLines(brief.slice(5))}</Box>
        </Box>
      </Panel>
    );
  }
  const onMouse: MouseHandler = ({ action, x, y, ...box }) => {
    if (action !== 'wheel' && abilities.desktop)
      editor.draw(action, pointOnMap(editor.desktop.bounds, box, { x, y }));
  };
  const side = width - MENU_WIDTH;
  const hasSide = side >= 24;
  const previewRows = ui.controls.settings.preview && height >= 18 ? Math.ceil(height * 0.55) : 0;
  return (
    <Box>
      <Panel
        title="Area"
        note={`steps of ${editor.step} px`}
        width={hasSide ? MENU_WIDTH : width}
        height={height}
      >
        <Line>
          <Text bold>{rect}</Text>
        </Line>
        <Line>{describeArea(ui).kind}</Line>
        <Line />
        {keyLines(ways)}
        {!hasSide && <DesktopMap onMouse={onMouse} flexGrow={1} />}
      </Panel>
      {hasSide && (
        <Box flexDirection="column">
          <Panel
            title="Desktop"
            note={abilities.desktop ? 'drag here to draw the area' : ''}
            width={side}
            height={height - previewRows}
          >
            <DesktopMap onMouse={onMouse} flexGrow={1} />
          </Panel>
          {previewRows > 0 && <PreviewPanel width={side} height={previewRows} hotkey="" />}
        </Box>
      )}
    </Box>
  );
}
