/* Which files belong to one recording. Their names only suggest it: the id in them decides. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { readRecordingId } from '../../formats/recording-id.js';
import { quoted } from '../../messages/text.js';
import { followLinks, isSameFile } from './links.js';
import { laterParts, partPath } from './names.js';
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

/** The name that its first part has, if it is a later one. */
export const firstPartName = (path: string): string => resolve(path).replace(/-\d{3,}(?=\.\w+$)/, '');

function partsBeside(path: string): string[] {
  const parts = existsSync(firstPartName(path)) ? withLaterParts(firstPartName(path)) : [];
  return parts.includes(resolve(path)) ? parts : withLaterParts(resolve(path));
}

/** All parts of the recording that this file belongs to. For a link they lie beside it, or beside what it leads to. */
export function partsAround(path: string): string[] {
  const own = partsBeside(path);
  const linked = own.length === 1 && existsSync(path) ? partsBeside(followLinks(path)) : own;
  return linked.length > 1 ? linked : own;
}

/** The files that this name stands for: a first part with its later ones. `tell` hears of any that may be missed. */
export function partsNamedBy(path: string, tell?: (text: string) => void): string[] {
  const all = partsAround(path);
  const parts = isSameFile(all[0]!, path) ? all : withLaterParts(resolve(path));
  const [first] = parts as [string];
  const others = laterParts(first).filter((each) => !parts.includes(each));
  const id = others.length > 0 ? recordingIdOf(first) : undefined;
  const afterGap = id && others.find((each) => recordingIdOf(each) === id);
  const cause = afterGap
    ? `A part of this recording is missing, so those from ${quoted(afterGap)} on are left out.`
    : others[0] === partPath(first, 2) &&
      `${quoted(others[0])} is left out, since no id marks it as a part of this recording.`;
  if (cause) tell?.(`${cause} To join files, name each.`);
  return parts;
}
