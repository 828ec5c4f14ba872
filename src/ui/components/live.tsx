import { Box, type BoxProps, type DOMElement } from 'ink';
import { useLayoutEffect, useRef, type ReactNode } from 'react';
import type { MouseHandler } from '../terminal/mouse.js';
import type { LiveRegion } from '../terminal/region.js';
import { useMouse } from './mouse-area.js';
import { placeOf } from './placement.js';
import { useUi } from './ui-context.js';

type LiveProps = Omit<LiveRegion, 'locate'> & BoxProps & { onMouse?: MouseHandler };

/** A box whose content is drawn by `draw` or `picture` on every tick, without a render. */
export function Live({ draw, picture, onMouse, ...box }: LiveProps): ReactNode {
  const { display } = useUi();
  const element = useRef<DOMElement>(null);
  const region = useRef<LiveRegion>({ locate: () => placeOf(element.current), draw }).current;
  Object.assign(region, { draw, picture });
  useLayoutEffect(() => display.addRegion(region), [display, region]);
  useMouse(element, onMouse);
  return <Box ref={element} {...box} />;
}
