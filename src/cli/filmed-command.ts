import { spawn, type ChildProcess } from 'node:child_process';
import { constants } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { GroupSignalProbe } from '../devices/system/processes/group-signal-probe.js';
import { isInForeground } from '../devices/system/processes/process-identity.js';
import { listProcessTree, signalEach, type TreeProcess } from '../devices/system/processes/process-tree.js';
import { errorCode, usageError } from '../messages/errors.js';
import { quoted } from '../messages/text.js';
import { tell } from './terminal.js';

const FORWARDED_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2'] as const;
/** The exit statuses that POSIX shells use. */
const STATUS = { notRunnable: 126, notFound: 127, signalled: 128 };
/** Marks the command's processes, so that they are found after their parent has ended. */
const RUN_VARIABLE = 'KRUT_TUI_RUN';
/** Time to end before the next, harder signal. Less cuts clean-ups short, and more makes Ctrl+C seem to hang. */
const GRACE_MS = 3000;
const POLL_MS = 25;
/** npm and timeout send us a copy of a signal that the whole group gets. One that comes later is a new request. */
const COPY_WINDOW_MS = 200;
/** On Windows, npm and its like are batch files, which only the shell can run. */
const BATCH_REMEDY = process.platform === 'win32' ? ' For a .bat or .cmd file, put "cmd /c" before it.' : '';

function exitStatus(child: ChildProcess): Promise<number> {
  return new Promise((resolve) => {
    child.on('exit', (code, signal) => resolve(code ?? STATUS.signalled + constants.signals[signal!]));
    child.on('error', (error) => {
      const isMissing = errorCode(error) === 'ENOENT';
      tell(
        `krut-tui: The command ${quoted(child.spawnfile)} ${isMissing ? `was not found. Check its name and the PATH.${BATCH_REMEDY}` : 'cannot be run. Check its permissions.'}`,
      );
      resolve(isMissing ? STATUS.notFound : STATUS.notRunnable);
    });
  });
}

/**
 * A command that runs with our stdio and gets our signals. It stays in our process group, so that it can read the
 * terminal and Ctrl+Z stops both.
 */
export class FilmedCommand {
  readonly status: Promise<number>;
  readonly #runId = crypto.randomUUID();
  readonly #probe = new GroupSignalProbe();
  readonly #child: ChildProcess;
  readonly #forwarding = new Set<NodeJS.Signals>();
  readonly #reachedGroupAtMs = new Map<NodeJS.Signals, number>();
  #stopSignal: NodeJS.Signals | undefined;
  #isClosed = false;

  /** While our standard output carries the stream, the command's goes to our standard error. */
  constructor([program, ...args]: readonly string[], isStdoutTaken = false) {
    for (const signal of FORWARDED_SIGNALS) process.on(signal, () => void this.#forward(signal));
    try {
      this.#child = spawn(program!, args, {
        stdio: ['inherit', isStdoutTaken ? 2 : 'inherit', 'inherit'],
        env: { ...process.env, [RUN_VARIABLE]: this.#runId },
      });
    } catch (error) {
      void this.#probe.close();
      if (errorCode(error) !== 'EINVAL') throw error;
      throw usageError(`The command ${quoted(program!)} cannot be run.${BATCH_REMEDY}`);
    }
    this.status = exitStatus(this.#child);
  }

  /** Call it once the command has ended. If it was told to stop, this ends the processes that it left behind. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#probe.close();
    const signal = this.#stopSignal;
    if (!signal) return;
    // A shell starts its background jobs with SIGINT ignored. The others may still be cleaning up.
    signalEach(
      this.#processes().filter((each) => each.ignores(signal)),
      'SIGTERM',
    );
    for (const harder of ['SIGTERM', 'SIGKILL'] as const) {
      const deadline = performance.now() + GRACE_MS;
      while (this.#processes().length > 0 && performance.now() < deadline) await setTimeout(POLL_MS);
      signalEach(this.#processes(), harder);
    }
  }

  #processes(): TreeProcess[] {
    const { pid, exitCode, signalCode } = this.#child;
    const isRunning = exitCode === null && signalCode === null;
    return listProcessTree(isRunning ? pid : undefined, `${RUN_VARIABLE}=${this.#runId}`);
  }

  /** Gives `signal` to the processes that have not had it: a second one would look like a double press. */
  async #forward(signal: NodeJS.Signals): Promise<void> {
    if (this.#isClosed || this.#forwarding.has(signal)) return;
    const isStop = signal !== 'SIGUSR2';
    if (isStop) this.#stopSignal = signal;
    this.#forwarding.add(signal);
    const groupHasIt =
      (await this.#probe.reachedGroup(signal)) ??
      (isInForeground() && (signal === 'SIGINT' || signal === 'SIGQUIT'));
    this.#forwarding.delete(signal);
    if (groupHasIt) this.#reachedGroupAtMs.set(signal, performance.now());
    else if (performance.now() - (this.#reachedGroupAtMs.get(signal) ?? -Infinity) < COPY_WINDOW_MS) return;
    // A shell waits for its child before it acts on a signal, so a stop must go to the child too.
    const processes = this.#processes().filter(({ pid }) => isStop || pid === this.#child.pid);
    signalEach(
      processes.filter(({ isInOurGroup }) => !(groupHasIt && isInOurGroup)),
      signal,
    );
    if (processes.length === 0 && !groupHasIt) this.#child.kill(signal);
  }
}
