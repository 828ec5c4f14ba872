import { closeSync, existsSync, openSync, rmSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { renameFile } from '../../../devices/system/files/rename.js';
import { windowsNameFault } from '../../../devices/system/files/windows-names.js';
import { errorCode, KrutError, usageError } from '../../../messages/errors.js';
import { printable, quoted } from '../../../messages/text.js';
import { freeEditPath, ownEditPath, savedEditPath } from '../../edit/saved-edit.js';
import { partPath } from '../../files/names.js';
import type { RecordingFiles } from './group-files.js';

const CAUSES: Record<string, string> = {
  EEXIST: 'that name is taken. Choose another.',
  ENAMETOOLONG: 'the name is too long. Choose a shorter one.',
  ENOENT: 'the file has gone.',
};

function renameError(code: string, path: string): KrutError {
  const cause = CAUSES[code] ?? `the system reports ${code}. Check the folder's permissions.`;
  return new KrutError(`Cannot rename to ${quoted(basename(path))}: ${cause}`);
}

export const stemOf = (path: string): string => basename(path, extname(path));

/** The new path of each file that gets one, by its old path. The extension stays, whether it is typed or not. */
export function planRename({ path, parts, paths }: RecordingFiles, typed: string): Map<string, string> {
  const name = typed.trim();
  const stem = extname(name).toLowerCase() === extname(path).toLowerCase() ? stemOf(name) : name;
  if (name === '') throw usageError('Use a name of one character or more.');
  if (name.startsWith('.') || /[/\\]/.test(name) || printable(name) !== name)
    throw usageError('Use a name that has no slash or control character, and does not start with a point.');
  // The parts are numbered anew, since a number that was passed over may be free under the new name.
  const renamed = (old: string): string => {
    const part = parts.findIndex((each) => stemOf(each) === stemOf(old)) + 1;
    return partPath(join(dirname(old), stem + extname(old)), part);
  };
  const fault = process.platform === 'win32' && windowsNameFault(renamed(path));
  if (fault) throw usageError(`That name cannot be used: ${fault}.`);
  if (renamed(path) === path) return new Map();
  // An edit file that was left under the new name would be applied to this recording.
  const [edit, left] = [ownEditPath(path), savedEditPath(renamed(path))];
  const taken = paths.map(renamed).find((each) => existsSync(each)) ?? (left === edit ? undefined : left);
  if (taken) throw renameError('EEXIST', taken);
  const plan = new Map(paths.map((old) => [old, renamed(old)]));
  return edit && edit !== left ? plan.set(edit, freeEditPath(renamed(path))) : plan;
}

/** Renames every file or none, and replaces nothing. */
export function renameFiles(plan: ReadonlyMap<string, string>): void {
  const undo: (() => void)[] = [];
  for (const [from, to] of plan) {
    try {
      // A rename would replace a file that has the name, so the name is claimed first.
      closeSync(openSync(to, 'wx'));
      undo.push(() => rmSync(to));
      renameFile(from, to);
      undo[undo.length - 1] = () => renameFile(to, from);
    } catch (error) {
      for (const step of undo.reverse()) step();
      throw renameError(errorCode(error) ?? '', to);
    }
  }
}
