// Processes and folders that last until the end of the test that made them.
import { execFileSync, spawn } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { setPriority, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

const cleanups = [];

export function later(cleanup) {
  cleanups.push(cleanup);
}

export async function cleanUp() {
  while (cleanups.length > 0) await cleanups.pop()();
}

export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'krut-test-'));
  later(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** Polls until `probe` gives something truthy, and returns that. `what` may be a function, for a late description. */
export async function until(what, probe, timeoutMs = 30_000) {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    const value = await probe();
    if (value) return value;
    if (Date.now() > deadline)
      throw new Error(`Timed out waiting for ${typeof what === 'function' ? what() : what}`);
    await setTimeout(25);
  }
}

/** Starts a process. A program that is not installed fails the test. */
export function start(command, args, { urgent = false, ...options } = {}) {
  const child = spawn(command, args, { stdio: 'pipe', ...options });
  const handle = { child, pid: child.pid, stdout: '', stderr: '', running: true };
  child.stdout?.on('data', (data) => (handle.stdout += data));
  child.stderr?.on('data', (data) => (handle.stderr += data));
  child.stdin?.on('error', () => {});
  handle.exited = new Promise((resolve) => {
    const done = (code, signal) => {
      handle.running = false;
      resolve({ code, signal, stdout: handle.stdout, stderr: handle.stderr });
    };
    child.on('error', (error) => {
      handle.stderr += error.message;
      done(127, null);
    });
    child.on('close', done);
  });
  handle.kill = (signal) => child.kill(signal);
  handle.says = (pattern) =>
    until(
      () => `${command} to say ${pattern}. It said: ${handle.stdout}${handle.stderr}`,
      () => {
        const match = (handle.stdout + handle.stderr).match(pattern);
        if (!match && !handle.running)
          throw new Error(`${command} ended without saying ${pattern}: ${handle.stderr}`);
        return match;
      },
    );
  handle.stop = async () => {
    child.kill('SIGCONT');
    child.kill('SIGTERM');
    await Promise.race([handle.exited, setTimeout(5000, undefined, { ref: false })]);
    child.kill('SIGKILL');
    child.stdout?.destroy();
    child.stderr?.destroy();
    return handle.exited;
  };
  later(handle.stop);
  try {
    // What a recording is measured against should not itself be late.
    if (urgent && child.pid) setPriority(child.pid, -10);
  } catch {
    // Only root may.
  }
  return handle;
}

/** Those of all its threads. */
export const childrenOf = (pid) =>
  readdirSync(`/proc/${pid}/task`).flatMap((task) => {
    try {
      return readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8')
        .split(' ')
        .filter(Boolean)
        .map(Number);
    } catch {
      return [];
    }
  });

export function isAlive(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** Runs a program to its end and returns its output as bytes. */
export const run = (command, args, options = {}) =>
  execFileSync(command, args, { maxBuffer: 2 ** 31, stdio: 'pipe', ...options });

/** For tests whose subject is what happens over a stretch of time. */
export const passing = (ms) => setTimeout(ms);
