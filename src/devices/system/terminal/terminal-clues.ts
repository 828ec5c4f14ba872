/* What a process can learn, without the desktop's help, of the terminal window that shows it. */
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { ancestorsOf, variableOf } from '../processes/process-tree.js';

const TMUX_TIMEOUT_MS = 2000;

export interface TerminalClues {
  /** One of these processes is the terminal. The nearest comes first. */
  ancestors: number[];
  /** From WINDOWID. */
  windowId: number | undefined;
}

/** Whether the window may show other panes beside ours, or in its place, with no sign of that. */
export const isMultiplexed = (): boolean => ['TMUX', 'STY', 'ZELLIJ'].some((name) => process.env[name]);

/** The client that shows our session and was used last. */
async function tmuxClient(): Promise<number | undefined> {
  const { TMUX_PANE: pane } = process.env;
  const args = ['list-clients', ...(pane ? ['-t', pane] : []), '-F', '#{client_activity} #{client_pid}'];
  const { stdout } = await promisify(execFile)('tmux', args, { timeout: TMUX_TIMEOUT_MS }).catch(() => ({
    stdout: '',
  }));
  const newest = stdout
    .match(/^\d+ \d+$/gm)
    ?.sort()
    .at(-1);
  return newest === undefined ? undefined : Number(newest.split(' ')[1]);
}

/** Undefined if no terminal shows us. */
export async function readTerminalClues(): Promise<TerminalClues | undefined> {
  if (![process.stdin, process.stdout, process.stderr].some(({ isTTY }) => isTTY)) return undefined;
  // Under tmux our ancestors and our environment are the server's, and tell of a terminal that may be long closed.
  const pid = process.env.TMUX ? await tmuxClient() : process.pid;
  if (pid === undefined) return undefined;
  const windowId = pid === process.pid ? process.env.WINDOWID : variableOf(pid, 'WINDOWID');
  return {
    ancestors: ancestorsOf(pid),
    windowId: /^[1-9]\d{0,8}$/.test(windowId ?? '') ? Number(windowId) : undefined,
  };
}
