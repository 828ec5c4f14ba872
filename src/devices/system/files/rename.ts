import { renameSync } from 'node:fs';
import { errorCode } from '../../../messages/errors.js';
import { sleepSync } from '../native/monotonic.js';

const RETRIES = 10;
const RETRY_MS = 100;

/** Whether the error is what Windows gives for a file that another program has open. */
export const mayBeInUse = (error: unknown): boolean =>
  process.platform === 'win32' && ['EPERM', 'EBUSY'].includes(errorCode(error) ?? '');

/** Windows renames no file that is open, nor over one, and a virus scanner opens each new file for a moment. */
export function renameFile(from: string, to: string): void {
  for (let retries = RETRIES; ; retries--) {
    try {
      return renameSync(from, to);
    } catch (error) {
      if (retries === 0 || !mayBeInUse(error)) throw error;
      sleepSync(RETRY_MS);
    }
  }
}
