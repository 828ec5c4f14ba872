import { spawn, type ChildProcess } from 'node:child_process';

/** It kills the child's process group too, if it leads one, since the child may be a wrapper script. */
const KILL_AT_END_OF_INPUT = 'read -r _ || kill -s KILL -- "-$0" "$0"';

/**
 * Has `child` killed when this thread or process ends, even by SIGKILL. A child that writes to us would end at its
 * next write, but one that waits for a stalled device never writes.
 *
 * A small shell waits for a line from us. If the pipe closes without one, we are gone. On Windows, Node.js already puts
 * its children in a job that ends with it.
 */
export function killWithUs(child: ChildProcess): void {
  if (process.platform === 'win32' || child.pid === undefined) return;
  const guard = spawn('/bin/sh', ['-c', KILL_AT_END_OF_INPUT, String(child.pid)], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  guard.on('error', () => {});
  guard.stdin.on('error', () => {});
  child.once('exit', () => guard.stdin.end('\n'));
}

/** Kills a child that was started as `detached`, and all that it has started. */
export function killGroup(child: ChildProcess): void {
  if (child.pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
  try {
    process.kill(-child.pid, 'SIGKILL');
  } catch {
    // Windows has no process groups.
    child.kill('SIGKILL');
  }
}
