import { statfsSync, type StatsFs } from 'node:fs';
import { statfs } from 'node:fs/promises';
import { dirname } from 'node:path';
import { errorCode } from '../../../messages/errors.js';
import { lazy, loadLibrary } from '../native/library.js';
import { processLimit } from '../processes/process-limit.js';

const ADVICE_DONT_NEED = 4;
const fadvise = lazy(() =>
  loadLibrary(null)<(fd: number, offset: number, length: number, advice: number) => number>(
    'int posix_fadvise(int, long, long, int)',
  ),
);

/** Some file systems report no size at all. */
const availableBytes = (disk: StatsFs): number | undefined =>
  disk.blocks > 0 ? disk.bavail * disk.bsize : undefined;

/** The free space on the disk that holds this folder, or will once it is made. Undefined if unknown. */
export async function freeBytes(folder: string): Promise<number | undefined> {
  try {
    return availableBytes(await statfs(folder));
  } catch (error) {
    return errorCode(error) === 'ENOENT' && dirname(folder) !== folder
      ? freeBytes(dirname(folder))
      : undefined;
  }
}

/** The same, synchronously, for a file or folder that exists. It blocks if the disk stalls. */
export function freeBytesNow(path: string): number | undefined {
  try {
    return availableBytes(statfsSync(path));
  } catch {
    return undefined;
  }
}

/** The largest file that this process may write, as `ulimit -f` sets it. Infinity if there is no limit, or none is known. */
export const fileSizeLimit = (): number => processLimit('file size');

/** Drops a byte range of a file from the page cache. */
export function dropFromCache(fd: number, start: number, end: number): void {
  if (process.platform === 'linux') fadvise()(fd, start, end - start, ADVICE_DONT_NEED);
}
