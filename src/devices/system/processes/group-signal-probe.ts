import { spawn, type ChildProcessByStdio } from 'node:child_process';
import type { Readable, Writable } from 'node:stream';

interface Echo {
  child: ChildProcessByStdio<Writable, Readable, null>;
  /** The signal that ended it, or undefined if it could not run. */
  ended: Promise<NodeJS.Signals | undefined>;
}

function startEcho(): Echo {
  // SIGQUIT must not leave a core file.
  const child = spawn('/bin/sh', ['-c', 'ulimit -c 0; exec cat'], {
    stdio: ['pipe', 'pipe', 'ignore'],
    env: { PATH: `/usr/bin:/bin:${process.env.PATH}` },
  });
  child.stdin.on('error', () => {});
  const ended = new Promise<NodeJS.Signals | undefined>((resolve) =>
    child.on('error', () => resolve(undefined)).on('exit', (_, signal) => resolve(signal ?? undefined)),
  );
  return { child, ended };
}

/**
 * Tells a signal to our whole process group, such as Ctrl+C, from one to this process alone. Node.js does not give a
 * signal's sender, so a `cat` waits in the group: it either echoes a byte, or has died of the same signal.
 */
export class GroupSignalProbe {
  #echo = startEcho();
  #isClosed = false;

  /** Call it on receiving `signal`. Undefined where there is no `cat` to ask. */
  async reachedGroup(signal: NodeJS.Signals): Promise<boolean | undefined> {
    // Windows has only console events, and every process on the console gets them.
    if (process.platform === 'win32') return true;
    const echo = this.#echo;
    const echoed = new Promise<'echoed'>((resolve) =>
      echo.child.stdout.once('data', () => resolve('echoed')),
    );
    echo.child.stdin.write('\n');
    const outcome = await Promise.race([echoed, echo.ended]);
    if (outcome === undefined) return undefined;
    if (outcome !== 'echoed' && echo === this.#echo && !this.#isClosed) this.#echo = startEcho();
    return outcome === signal;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    // With no pid it never started, and on Windows `kill` would throw.
    if (this.#echo.child.pid) this.#echo.child.kill('SIGKILL');
    await this.#echo.ended;
  }
}
