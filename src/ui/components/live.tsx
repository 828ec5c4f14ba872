import { Box, type BoxProps, type DOMElement } from 'ink';
import { useLayoutEffect, useRef, type ReactNode } from 'react';
import type { Rect } from '../../screen-data/geometry.js';
import type { LiveRegion } from '../terminal/region.js';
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

/** A box whose content is drawn by `draw` or `picture` on every tick, without a render. */
export function Live({ draw, picture, ...box }: Omit<LiveRegion, 'locate'> & BoxProps): ReactNode {
  const { display } = useUi();
  const element = useRef<DOMElement>(null);
  const region = useRef<LiveRegion>({ locate: () => placeOf(element.current), draw }).current;
  Object.assign(region, { draw, picture });
  useLayoutEffect(() => display.addRegion(region), [display, region]);
  return <Box ref={element} {...box} />;
}
