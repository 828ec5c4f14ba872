/* Locks among one user's processes. The system frees each when its holder ends, however that is. */
import { closeSync, constants, openSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../../../messages/errors.js';
import { lazy, loadLibrary } from '../native/library.js';
import { privateFolder } from './control-socket.js';

const EXCLUSIVE_WITHOUT_WAIT = 2 | 4;
/** libuv's flag to open a file on Windows with no sharing. */
const UV_FS_O_EXLOCK = 0x10000000;

const flock = lazy(() => loadLibrary(null)<(fd: number, operation: number) => number>('int flock(int, int)'));

/** Returns a function that unlocks, or undefined if another holds the lock. */
export function tryLock(name: string): (() => void) | undefined {
  const isWindows = process.platform === 'win32';
  const flags = constants.O_CREAT | constants.O_RDWR | (isWindows ? UV_FS_O_EXLOCK : 0);
  try {
    const fd = openSync(join(privateFolder(), `${name}.lock`), flags, 0o600);
    return isWindows || flock()(fd, EXCLUSIVE_WITHOUT_WAIT) === 0 ? () => closeSync(fd) : void closeSync(fd);
  } catch (error) {
    if (errorCode(error) === 'EBUSY') return undefined;
    throw error;
  }
}
