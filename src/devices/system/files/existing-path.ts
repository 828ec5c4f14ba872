import { lstatSync } from 'node:fs';
import { resolve } from 'node:path';
import { errorCode, KrutError } from '../../../messages/errors.js';
import { quoted } from '../../../messages/text.js';

/** The absolute path, which no program takes for an option or a URL. Throws if nothing is there. */
export function existingPath(path: string): string {
  try {
    lstatSync(path);
  } catch (error) {
    throw new KrutError(
      errorCode(error) === 'ENOENT'
        ? `${quoted(path)} is not there. Check whether it was moved or deleted.`
        : `${quoted(path)} cannot be reached (${errorCode(error)}). Check its folder and your rights to it.`,
    );
  }
  return resolve(path);
}
