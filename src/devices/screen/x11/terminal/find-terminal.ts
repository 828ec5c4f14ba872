import { hostname } from 'node:os';
import type { TerminalClues } from '../../../system/terminal/terminal-clues.js';
import { atom, readProperty } from '../atoms.js';
import { unlessRefused, type XConnection } from '../connection.js';
import { openWindows } from '../window/find.js';
import { ancestryOf, readWord } from '../window/tree.js';

/** Undefined for a program on another machine, whose process id means nothing here. */
function processOf(x: XConnection, id: number): number | undefined {
  const machine = unlessRefused(() => readProperty(x, id, atom(x, 'WM_CLIENT_MACHINE')))?.toString('latin1');
  const isLocal = machine === undefined || machine.split('.')[0] === hostname().split('.')[0];
  return isLocal ? readWord(x, id, '_NET_WM_PID') : undefined;
}

/**
 * The window of the terminal that we run in. Our nearest ancestor with a window comes before WINDOWID, which is
 * also inherited by an editor that was started from another terminal.
 */
export function findTerminal(
  x: XConnection,
  clues: TerminalClues,
  title: string | undefined,
): number | undefined {
  const all = openWindows(x).map((window) => ({ ...window, pid: processOf(x, window.id) }));
  const owner = clues.ancestors.find((pid) => all.some((window) => window.pid === pid));
  const candidates = all.filter(({ pid }) => owner === undefined || pid === owner);
  // Some terminals name a window inside their own.
  const named = clues.windowId === undefined ? [] : ancestryOf(x, clues.windowId);
  const active = readWord(x, x.screen.root, '_NET_ACTIVE_WINDOW');
  const choices = [
    candidates.filter(({ id }) => named.includes(id)),
    candidates.filter((window) => window.title === title),
    // One process may have many windows, and a command is typed in the active one.
    ...(owner === undefined ? [] : [candidates, candidates.filter(({ id }) => id === active)]),
  ];
  return choices.find(({ length }) => length === 1)?.[0]!.id;
}
