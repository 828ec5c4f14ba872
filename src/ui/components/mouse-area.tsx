import { Box, type BoxProps, type DOMElement } from 'ink';
import { useLayoutEffect, useRef, type ReactNode, type RefObject } from 'react';
import type { MouseHandler } from '../terminal/mouse.js';
import { depthAt, placeOf } from './placement.js';
import { useUi } from './ui-context.js';

/** Gives `onMouse` the mouse over `element`, in turn with the keys. */
export function useMouse(
  element: RefObject<DOMElement | null>,
  onMouse: MouseHandler | undefined,
  answersPrompts = false,
): void {
  const { ui, display } = useUi();
  const handler = useRef(onMouse);
  handler.current = onMouse;
  const isWanted = onMouse !== undefined;
  useLayoutEffect(() => {
    if (!isWanted) return undefined;
    return display.mouse.add({
      locate: () => placeOf(element.current),
      depthAt: (cell) => depthAt(element.current, cell),
      receive: (input) =>
        ui.enqueue(() => (ui.isPrompting && !answersPrompts ? undefined : handler.current?.(input))),
    });
  }, [ui, display, element, isWanted, answersPrompts]);
}

interface MouseAreaProps extends BoxProps {
  onMouse: MouseHandler;
  /** It also works while a question or a text entry is open. Default: false. */
  answersPrompts?: boolean;
  children?: ReactNode;
}

/** A box that takes the mouse. */
export function MouseArea({ onMouse, answersPrompts, ...box }: MouseAreaProps): ReactNode {
  const element = useRef<DOMElement>(null);
  useMouse(element, onMouse, answersPrompts);
  return <Box ref={element} {...box} />;
}
