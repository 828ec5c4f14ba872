import type { ReactNode } from 'react';
import type { Preview } from '../../pipeline/shared/state/preview.js';
import type { Size } from '../../screen-data/geometry.js';
import { centredNote } from '../draw/ansi.js';
import type { MouseHandler } from '../terminal/mouse.js';
import { Live } from './live.js';

interface PictureBoxProps {
  /** Called on each tick, for a picture of at most that many pixels. It is redrawn when its serial or size changes. */
  picture: (pixels: Size, cell: Size) => Preview | undefined;
  /** Shown while there is no picture. */
  note?: string;
  onMouse?: MouseHandler;
}

/** Fills the room that its parent has left with a picture, centred, by the best means that the terminal has. */
export function PictureBox({ picture, note = '', onMouse }: PictureBoxProps): ReactNode {
  return (
    <Live
      picture={picture}
      draw={({ width, height }) => centredNote(note, width, height)}
      onMouse={onMouse}
      flexGrow={1}
    />
  );
}
