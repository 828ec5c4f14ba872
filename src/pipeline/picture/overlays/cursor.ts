import type { CursorStyle } from '../../../config/options.js';
import type { CursorShape } from '../../../screen-data/pixels.js';
import type { OverlayKind } from './overlay.js';

const ARROW = [
  'o           ',
  'oo          ',
  'o#o         ',
  'o##o        ',
  'o###o       ',
  'o####o      ',
  'o#####o     ',
  'o######o    ',
  'o#######o   ',
  'o########o  ',
  'o#########o ',
  'o##########o',
  'o######ooooo',
  'o###o##o    ',
  'o##oo###o   ',
  'o#o  o##o   ',
  'oo   o###o  ',
  '      o##o  ',
  '       oo   ',
];

function arrow(fill: number, outline: number): CursorShape {
  const pixels = Uint32Array.from(ARROW.join(''), (dot) =>
    dot === ' ' ? 0 : 0xff000000 | (dot === '#' ? fill : outline),
  );
  return { width: ARROW[0]!.length, height: ARROW.length, hotspot: { x: 0, y: 0 }, pixels };
}

const DRAWN = {
  black: arrow(0x000000, 0xffffff),
  white: arrow(0xffffff, 0x000000),
  yellow: arrow(0xffff00, 0x000000),
};

/** Where the system does not tell its own shape, `native` is the white arrow. */
function shapeFor(style: CursorStyle, native: CursorShape | undefined): CursorShape | undefined {
  if (style === 'none' || style === 'later') return undefined;
  return style === 'native' ? (native ?? DRAWN.white) : DRAWN[style];
}

export const cursorOverlay: OverlayKind = {
  create: () => ({
    isAnimating: false,
    shapes({ settings, pointer }) {
      const shape = shapeFor(settings.cursor, pointer.shape);
      return shape && pointer.position ? [{ shape, point: pointer.position }] : [];
    },
  }),
  anchor: 'desktop',
  isActivity: true,
  isInSnapshots: true,
};
