import { Text } from 'ink';
import type { ReactNode } from 'react';
import { formatRect, type Size } from '../../../screen-data/geometry.js';
import type { BoxEditor, BoxKey } from '../../state/recordings/box-editor.js';
import { Line, Panel } from '../panel.js';
import { PictureBox } from '../picture-box.js';

const WORDS: Record<BoxKey, [title: string, advice: string]> = {
  crop: ['Crop', 'Drag over what to keep.'],
  mask: ['Black box', 'Drag over the place to black out.'],
  redact: ['Redact', 'Drag over what to hide wherever it shows.'],
  zoom: ['Zoom', 'Drag over what to zoom in on.'],
};

export function BoxView({ editor, ...size }: Size & { editor: BoxEditor }): ReactNode {
  const [title, advice] = WORDS[editor.key];
  const magnified = editor.magnification > 1 ? ` · ${editor.magnification}x` : '';
  return (
    <Panel title={title} note={formatRect(editor.box) + magnified} padded={false} {...size}>
      <PictureBox
        picture={(pixels, cell) => editor.picture(pixels, cell)}
        onMouse={(input) => editor.onMouse(input)}
      />
      <Line>
        <Text dimColor>{` ${advice} The wheel magnifies.`}</Text>
      </Line>
    </Panel>
  );
}
