import { errorCode, KrutError, toKrutError, TOO_MANY_FILES } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';

const ELSEWHERE = 'Choose another place with -o or --output-dir.';
const NO_PERMISSION = `you have no permission to write there. ${ELSEWHERE}`;
const NOT_A_FOLDER = `a part of the path is not a folder. ${ELSEWHERE}`;

const CAUSES: Record<string, string> = {
  EACCES: NO_PERMISSION,
  EPERM: NO_PERMISSION,
  EROFS: `the file system is read-only. ${ELSEWHERE}`,
  ENOSPC: 'the disk is full. Free some space, or write to another disk.',
  EDQUOT: 'your disk quota is used up. Free some space, or write to another disk.',
  EFBIG: 'the system allows no larger file. Set --max-file-size below that limit.',
  ENOTDIR: NOT_A_FOLDER,
  EEXIST: NOT_A_FOLDER,
  ENOENT: `the folder cannot be made, or has gone. ${ELSEWHERE}`,
  EISDIR: 'it is a folder. Name a file, or use --output-dir.',
  ENAMETOOLONG: 'the name is too long. Choose a shorter one.',
  ELOOP: 'its links lead round in a circle. Mend the link, or choose another name.',
  EMFILE: TOO_MANY_FILES,
  EIO: 'the disk reports an error. Check it, and record to another.',
};

export const errorFor = (code: string, path: string): KrutError =>
  new KrutError(
    `Cannot write ${quoted(path)}: ${CAUSES[code] ?? `the system reports ${code}. ${ELSEWHERE}`}`,
  );

/** Turns a write error into a message for the user. */
export function writeError(error: unknown, path: string): KrutError {
  const code = errorCode(error);
  return code ? errorFor(code, path) : toKrutError(error);
}

/** Turns a read error into a message for the user. */
export function readError(error: unknown, path: string): KrutError {
  const code = errorCode(error);
  if (!code) return toKrutError(error);
  const cause =
    code === 'ENOENT'
      ? 'there is no such file. Check the name.'
      : code === 'EMFILE'
        ? TOO_MANY_FILES
        : `the system reports ${code}. Check its permissions.`;
  return new KrutError(`Cannot read ${quoted(path)}: ${cause}`);
}
