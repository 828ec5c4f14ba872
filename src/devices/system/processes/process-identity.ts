import { readFileSync } from 'node:fs';
import { errorCode } from '../../../messages/errors.js';

/** The fields of /proc/PID/stat, from the state field on. */
const statusFields = (pid: number): string[] =>
  readFileSync(`/proc/${pid}/stat`, 'utf8')
    .replace(/^.*\) /s, '')
    .split(' ');

/**
 * Whether this process is in its terminal's foreground group. A background job that reads the terminal gets
 * SIGTTIN.
 */
export function isInForeground(): boolean {
  if (!process.stdin.isTTY || process.platform !== 'linux') return process.stdin.isTTY;
  const [, , group, , , foregroundGroup] = statusFields(process.pid);
  return group === foregroundGroup;
}

/** Text that stays the same while this process lives, and differs once it has died or its id is reused. */
export function processIdentity(pid: number): string {
  if (process.platform === 'linux') {
    try {
      const [state, ...fields] = statusFields(pid);
      return state === 'Z'
        ? 'gone'
        : `${readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim()} ${fields[18]}`;
    } catch {
      return 'gone';
    }
  }
  try {
    process.kill(pid, 0);
    return 'alive';
  } catch (error) {
    return errorCode(error) === 'EPERM' ? 'alive' : 'gone';
  }
}
