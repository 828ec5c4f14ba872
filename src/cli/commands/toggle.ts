/* `toggle`: one command that starts a take or stops it, for a key binding. */
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { OPTION_KEYS } from '../../config/options.js';
import { formatOption, type Settings } from '../../config/settings.js';
import { formatDuration } from '../../config/values.js';
import { expandHome } from '../../devices/system/files/folders.js';
import { tryLock } from '../../devices/system/processes/lock.js';
import { KrutError, usageError } from '../../messages/errors.js';
import { isPipeName } from '../../pipeline/files/pipe-name.js';
import type { RemoteRequest, Role } from '../../pipeline/session/control/remote.js';
import type { BackgroundReport } from '../background.js';
import { settingsFor, type Invocation } from '../invocation.js';
import { ask, runningRecorders } from '../recorders.js';
import { printJson, printPath, tell } from '../terminal.js';

const LOCK_POLL_MS = 20;
/** Which recorder it goes to, if several are running. */
const ROLES: Role[] = ['background', 'take', 'tui'];

interface Outcome {
  /** Undefined if no take is running now. Null for one without a file yet, such as a replay. */
  file?: string | null;
  files?: string[];
  /** What the TUI has added to the flags. */
  terms?: string;
}

async function nextReport(child: ChildProcess): Promise<Exclude<BackgroundReport, { error: string }>> {
  const [report] = (await Promise.race([once(child, 'message'), once(child, 'close').then(() => [])])) as [
    BackgroundReport?,
  ];
  if (!report)
    throw new KrutError(
      'The recorder ended before it began. Run "krut-tui record" with the same flags to see why.',
    );
  if ('error' in report) throw new KrutError(report.error, report.kind);
  return report;
}

/** Resolves once another `toggle` can find it, with the wait for its take. */
async function startInBackground(): Promise<() => Promise<Outcome>> {
  const [, main = '', , ...flags] = process.argv;
  const child = spawn(process.execPath, [...process.execArgv, main, 'record', '--background', ...flags], {
    detached: true,
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    windowsHide: true,
  });
  await nextReport(child);
  child.send('go on');
  const started = nextReport(child);
  return () =>
    started.finally(() => {
      if (child.connected) child.disconnect();
      child.unref();
    });
}

/** The TUI has another working folder. */
async function optionsForTui(invocation: Invocation): Promise<RemoteRequest['options']> {
  if (!invocation.useConfig || invocation.dropsStoredMasks)
    throw usageError(
      'The open TUI has the stored settings already. Quit it, or leave out --no-config and --no-mask.',
    );
  const flags: Partial<Settings> = { ...invocation.flags };
  for (const key of ['output', 'outputDir'] as const) flags[key] &&= resolve(expandHome(flags[key]));
  if (invocation.select) {
    const { area, monitor, window } = await settingsFor(invocation, new AbortController().signal);
    Object.assign(flags, { area, monitor, window });
  }
  return Object.fromEntries(OPTION_KEYS.map((key) => [key, formatOption(key, flags)]));
}

/** Must run under the lock. What it returns may take long, and must not. */
async function decide(invocation: Invocation, clipboard: boolean): Promise<() => Promise<Outcome>> {
  const running = (await runningRecorders()).flatMap(({ pid, reply }) =>
    'error' in reply ? [] : [{ pid, ...reply }],
  );
  const [found] = ROLES.flatMap((role) => running.findLast((each) => each.role === role) ?? []);
  if (!found) return startInBackground();
  const isIdleTui = found.role === 'tui' && !['recording', 'paused'].includes(found.status.state);
  if (isIdleTui && clipboard)
    throw usageError(
      'The open TUI makes this take. Leave out --clipboard, and send the file from its recordings screen.',
    );
  const request = isIdleTui ? { verb: 'toggle', options: await optionsForTui(invocation) } : { verb: 'stop' };
  return async () => {
    const { status, files, durationMs } = await ask(found.pid, request);
    const terms = `, in the open TUI, with ${status.levels ? '' : 'no '}sound${durationMs === undefined ? '' : `, for ${formatDuration(durationMs)}`}`;
    return status.state === 'recording' ? { file: status.file, terms } : { files };
  };
}

export async function toggle(invocation: Invocation, clipboard: boolean): Promise<void> {
  if (isPipeName(invocation.flags.output))
    throw usageError('toggle records to a file. Use "krut-tui record" for a stream.');
  if (invocation.flags.minimise)
    throw usageError('toggle has no terminal to minimise. Leave out --minimise.');
  let unlock;
  while (!(unlock = tryLock('toggle'))) await setTimeout(LOCK_POLL_MS);
  const finish = await decide(invocation, clipboard).finally(unlock);
  const { file, files = [], terms = '' } = await finish();
  if (invocation.json) printJson({ recording: file !== undefined, file: file ?? null, files });
  else if (file !== undefined)
    tell(`Recording${file ? ` to ${file}` : ''}${terms}. Run "krut-tui toggle" again to stop.`);
  else files.forEach(printPath);
}
