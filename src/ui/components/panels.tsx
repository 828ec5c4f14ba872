import { basename } from 'node:path';
import { Box, Text } from 'ink';
import type { ReactNode } from 'react';
import { formatBytes, printable } from '../../messages/text.js';
import type { Size } from '../../screen-data/geometry.js';
import type { MadeFile } from '../state/file-list.js';
import { ChoiceList } from './choice-list.js';
import { PreviewPicture } from './live-parts.js';
import { Panel } from './panel.js';
import { useUi } from './ui-context.js';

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
      note={selected && `${position + 1}/${items.length}`}
      {...size}
    >
      {!selected && <Text dimColor>Nothing is saved yet.</Text>}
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
