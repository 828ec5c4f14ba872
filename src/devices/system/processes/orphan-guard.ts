import { spawn, type ChildProcess } from 'node:child_process';

/**
 * Has a command run when this thread or process ends, even by SIGKILL. Returns a function that calls that off.
 * A small shell waits for a line from us. If the pipe closes without one, we are gone.
 */
export function runAfterUs(...command: string[]): () => void {
  const guard = spawn('/bin/sh', ['-c', 'read -r _ || "$@"', 'sh', ...command], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  guard.on('error', () => {});
  guard.stdin.on('error', () => {});
  return () => void guard.stdin.end('\n');
}

/**
 * Has `child` killed when we end, and its process group too if it leads one, since it may be a wrapper script. A child
 * that writes to us would end at its next write, but one that waits for a stalled device never writes. On Windows,
 * Node.js already puts its children in a job that ends with it.
 */
export function killWithUs(child: ChildProcess): void {
  if (process.platform === 'win32' || child.pid === undefined) return;
  child.once('exit', runAfterUs('kill', '-s', 'KILL', '--', `-${child.pid}`, String(child.pid)));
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
