/* The processes that a command has started. They are listed from /proc, so other systems show none. */
import { readdirSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';

export interface TreeProcess {
  pid: number;
  isInOurGroup: boolean;
  ignores(signal: NodeJS.Signals): boolean;
}

interface Stat {
  pid: number;
  parent: number;
  group: number;
  session: number;
  ignoredSignals: number;
}

/** Empty if the process has ended, or is another user's. */
function readProc(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'latin1');
  } catch {
    return '';
  }
}

/** The fields are those of proc_pid_stat(5). Undefined if the process has ended. */
function readStat(pid: number): Stat | undefined {
  const [state, ...fields] = readProc(pid, 'stat')
    .replace(/^.*\) /s, '')
    .split(' ');
  const [parent = 0, group = 0, session = 0] = fields.map(Number);
  return state && state !== 'Z'
    ? { pid, parent, group, session, ignoredSignals: Number(fields[29]) }
    : undefined;
}

/** Its parent, that one's parent, and so on. */
export function ancestorsOf(pid: number): number[] {
  const parent = readStat(pid)?.parent;
  return parent ? [parent, ...ancestorsOf(parent)] : [];
}

/** From the environment that the process started with. */
export const variableOf = (pid: number, name: string): string | undefined =>
  readProc(pid, 'environ')
    .split('\0')
    .find((entry) => entry.startsWith(`${name}=`))
    ?.slice(name.length + 1);

/**
 * `root` and its descendants, parents first. One whose parent has ended is known by `marker`, a `NAME=value` in the
 * environment that it inherited. A daemon, which has left the session on purpose, is not listed.
 */
export function listProcessTree(root: number | undefined, marker: string): TreeProcess[] {
  const own = process.platform === 'linux' ? readStat(process.pid) : undefined;
  if (!own) return [];
  const all = readdirSync('/proc').flatMap((name) => (/^\d+$/.test(name) && readStat(Number(name))) || []);
  const sessions = [own.session, root];
  const candidates = all.filter(({ session }) => sessions.includes(session));
  const tree = new Set(candidates.filter(({ pid }) => pid === root));
  const addDescendants = (): void => {
    for (const { pid } of tree) for (const each of candidates) if (each.parent === pid) tree.add(each);
  };
  addDescendants();
  for (const each of candidates)
    if (!tree.has(each) && readProc(each.pid, 'environ').split('\0').includes(marker)) tree.add(each);
  addDescendants();
  return [...tree].map(({ pid, group, ignoredSignals }) => ({
    pid,
    isInOurGroup: group === own.group,
    ignores: (signal) => ((ignoredSignals >> (constants.signals[signal] - 1)) & 1) === 1,
  }));
}

export function signalEach(processes: readonly TreeProcess[], signal: NodeJS.Signals): void {
  for (const { pid } of processes) {
    try {
      process.kill(pid, signal);
    } catch {
      // It has ended since it was listed, or runs as another user.
    }
  }
}
