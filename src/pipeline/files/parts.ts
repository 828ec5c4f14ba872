/* Which files belong to one recording. Their names only suggest it: the id in them decides. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { readRecordingId } from '../../formats/recording-id.js';
import { partPath } from './names.js';
import { readFileWith } from './reading.js';

export type IdReader = (path: string) => string | undefined;

/** A file that cannot be read has none. Whoever goes on to use the file reports the fault. */
export const recordingIdOf: IdReader = (path) => {
  try {
    return readFileWith(path, readRecordingId)?.toString('hex');
  } catch {
    return undefined;
  }
};

/**
 * A first part, and the later ones that have its id. A recording passes over a number that another file has, so this
 * does too. A number that no file has ends them.
 */
export function withLaterParts(
  first: string,
  exists: (path: string) => boolean = existsSync,
  idOf: IdReader = recordingIdOf,
): string[] {
  const paths = [first];
  // A file that stands alone is not opened.
  const id = exists(partPath(first, 2)) ? idOf(first) : undefined;
  for (let number = 2; id !== undefined && exists(partPath(first, number)); number++)
    if (idOf(partPath(first, number)) === id) paths.push(partPath(first, number));
  return paths;
}

/** All parts of the recording that this file belongs to. */
export function partsAround(path: string): string[] {
  const first = resolve(path).replace(/-\d{3,}(?=\.\w+$)/, '');
  const parts = existsSync(first) ? withLaterParts(first) : [];
  return parts.includes(resolve(path)) ? parts : withLaterParts(resolve(path));
}
