import type { TerminalClues } from '../../../system/terminal/terminal-clues.js';
import type { TerminalWindow } from '../../screen.js';
import { XConnection } from '../connection.js';
import { managedState } from '../window/tree.js';
import { findTerminal } from './find-terminal.js';
import { minimise, restore, whyNotMinimisable } from './minimise.js';

export function findTerminalWindow(
  clues: TerminalClues,
  title: string | undefined,
): TerminalWindow | undefined {
  const id = XConnection.use((x) => findTerminal(x, clues, title));
  if (id === undefined) return undefined;
  return {
    id,
    whyNotMinimisable: () => XConnection.use((x) => whyNotMinimisable(x, id)),
    isMinimised: () => XConnection.use((x) => managedState(x, id) === 'iconic'),
    minimise: () => minimise(id),
    restore: () => XConnection.use((x) => restore(x, id)),
  };
}
