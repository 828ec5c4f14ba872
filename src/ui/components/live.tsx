import { Box, type BoxProps, type DOMElement } from 'ink';
import { useLayoutEffect, useRef, type ReactNode } from 'react';
import type { Rect } from '../../config/geometry.js';
import type { LiveRegion } from '../terminal/display.js';
import { useUi } from './ui-context.js';

function placeOf(element: DOMElement | null): Rect | undefined {
  const layout = element?.yogaNode?.getComputedLayout();
  if (!element || !layout) return undefined;
  const parent = placeOf(element.parentNode ?? null);
  return {
    x: layout.left + (parent?.x ?? 0),
    y: layout.top + (parent?.y ?? 0),
    width: layout.width,
    height: layout.height,
  };
}

/** A box whose content is drawn by `draw` on every tick, without a render. */
export function Live({ draw, ...box }: Pick<LiveRegion, 'draw'> & BoxProps): ReactNode {
  const { display } = useUi();
  const element = useRef<DOMElement>(null);
  const latest = useRef(draw);
  latest.current = draw;
  useLayoutEffect(
    () => display.addRegion({ locate: () => placeOf(element.current), draw: (size) => latest.current(size) }),
    [display],
  );
  return <Box ref={element} {...box} />;
}
