import { accessSync, constants, existsSync, mkdirSync, openSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, extname, resolve } from 'node:path';
import type { Settings } from '../../config/settings.js';
import { freeBytesNow } from '../../devices/system/files/disk.js';
import { expandHome, videosFolder } from '../../devices/system/files/folders.js';
import { windowsNameFault } from '../../devices/system/files/windows-names.js';
import { errorCode, KrutError, usageError } from '../../messages/errors.js';
import { oneOf, quoted, twoDigits } from '../../messages/text.js';
import { errorFor, writeError } from './file-errors.js';
import { followLinks, isSameFile } from './links.js';
import { isPipeName } from './pipe-name.js';

/** Left free on the disk for a file's index, and for other programs. */
export const RESERVE_BYTES = 500e3;

/** A file to make, and what to do if its name is taken. */
export interface Target {
  path: string;
  ifTaken: 'refuse' | 'overwrite' | 'number';
  /** It gets a stream, and no file is made. The path is that of a FIFO, or `-` for the standard output. */
  isPipe?: boolean;
}

export interface OpenFile {
  path: string;
  fd: number;
}

/** `krut-2026-03-14_09-26-53`: local time, sortable, and legal on every file system. */
export function timestampName(date: Date): string {
  const day = [date.getFullYear(), date.getMonth() + 1, date.getDate()].map(twoDigits).join('-');
  return `krut-${day}_${[date.getHours(), date.getMinutes(), date.getSeconds()].map(twoDigits).join('-')}`;
}

export function withSuffix(path: string, suffix: string): string {
  const extension = extname(path);
  return path.slice(0, path.length - extension.length) + suffix + extension;
}

export const withExtension = (path: string, extension: string): string =>
  path.slice(0, path.length - extname(path).length) + extension;

/** `demo.avi`, `demo-002.avi`, ... */
export const partPath = (first: string, part: number): string =>
  part === 1 ? first : withSuffix(first, `-${String(part).padStart(3, '0')}`);

/** The files that are named like later parts of this one, in order. */
export function laterParts(first: string): string[] {
  const stemLength = basename(first, extname(first)).length;
  let names: string[] = [];
  try {
    names = readdirSync(dirname(first));
  } catch {
    // A folder can be writable but not readable.
  }
  return names
    .map((name) => ({ name, part: parseInt(name.slice(stemLength + 1)) }))
    .filter(({ name, part }) => part > 1 && name === basename(partPath(first, part)))
    .sort((a, b) => a.part - b.part)
    .map(({ part }) => partPath(first, part));
}

export const outputFolder = ({ output, outputDir }: Pick<Settings, 'output' | 'outputDir'>): string =>
  output === undefined || isPipeName(output)
    ? resolve(expandHome(outputDir ?? videosFolder()))
    : dirname(resolve(expandHome(output)));

/** Where the settings say to write. A name without an extension gets the first of `extensions`. */
export function chooseTarget(
  settings: Pick<Settings, 'output' | 'outputDir' | 'overwrite'>,
  extensions: readonly string[],
): Target {
  const { output } = settings;
  if (output === undefined) {
    return {
      path: resolve(outputFolder(settings), timestampName(new Date()) + extensions[0]),
      ifTaken: 'number',
    };
  }
  const path = resolve(expandHome(output));
  if (output === '-' || /[/\\]$/.test(output) || (existsSync(path) && !statSync(path).isFile())) {
    throw usageError(
      `-o needs the name of a plain file, and ${quoted(output)} is not one. For a folder, use --output-dir.`,
    );
  }
  const extension = extname(path).toLowerCase();
  // The end of "take-1.2" is no extension.
  const hasExtension = /^\.[a-z][a-z0-9]{1,4}$/.test(extension);
  if (hasExtension && !extensions.includes(extension)) {
    throw usageError(`A ${extension} file cannot be written. End the name with ${oneOf(extensions)}.`);
  }
  return {
    path: hasExtension ? path : path + extensions[0],
    ifTaken: settings.overwrite ? 'overwrite' : 'refuse',
  };
}

const existsError = (path: string): KrutError =>
  new KrutError(`${quoted(path)} already exists. Choose another name, or add --overwrite to replace it.`);

/** Throws if writing the target would replace one of the files that it is made from. */
export function checkIsNotInput(target: Target, inputs: readonly string[], what: string): void {
  if (
    target.ifTaken !== 'number' &&
    existsSync(target.path) &&
    inputs.some((each) => isSameFile(each, target.path))
  )
    throw usageError(`-o names ${what}. Choose another name.`);
}

/** Where a target's bytes go. A name that we chose is never followed: a link there only means that it is taken. */
export function destinationOf({ path, ifTaken }: Target): string {
  if (ifTaken === 'number') return path;
  let destination: string;
  try {
    destination = followLinks(path);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw writeError(error, path);
    throw new KrutError(
      `Cannot write ${quoted(path)}: it is a link into a folder that does not exist. Make that folder, or mount its disk.`,
    );
  }
  if (statSync(destination, { throwIfNoEntry: false })?.isFile() === false)
    throw new KrutError(
      `Cannot write ${quoted(path)}: it is not a plain file. Move it, or choose another name.`,
    );
  return destination;
}

/** Creates the file unless it exists. This is atomic (O_EXCL), so two recorders never share a file. */
export function tryCreate(target: Target): OpenFile | undefined {
  const { path } = target;
  if (existsSync(path)) return undefined;
  try {
    return { path, fd: openSync(destinationOf(target), 'wx') };
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return undefined;
    throw writeError(error, path);
  }
}

/** Like `mkdir -p`. Node's recursive mkdir loops for ever if a parent exists but allows no subfolders. */
function makeFolder(folder: string): void {
  if (existsSync(folder)) return;
  if (dirname(folder) !== folder) makeFolder(dirname(folder));
  try {
    mkdirSync(folder);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
  }
}

/** Returns the folder that the file would be in. */
function checkWritable(target: Target): string {
  const fault = process.platform === 'win32' && windowsNameFault(target.path);
  if (fault) throw usageError(`Cannot write ${quoted(target.path)}: ${fault}. Choose another name.`);
  try {
    makeFolder(dirname(target.path));
    const destination = destinationOf(target);
    accessSync(`${dirname(destination)}/.`, constants.W_OK);
    // A rename would replace even a read-only file.
    if (target.ifTaken === 'overwrite' && existsSync(destination)) accessSync(destination, constants.W_OK);
    return dirname(destination);
  } catch (error) {
    throw writeError(error, target.path);
  }
}

/** Makes the target's folder, and throws if the file could not be made there. */
export function checkTarget(target: Target, neededBytes = 0): void {
  if (target.isPipe) return;
  if ((freeBytesNow(checkWritable(target)) ?? Infinity) < neededBytes) throw errorFor('ENOSPC', target.path);
  if (target.ifTaken === 'refuse' && existsSync(target.path)) throw existsError(target.path);
}

/** Makes the target's file, and never touches one that exists. A taken name is numbered with `_2`, since `-002` means a part. */
export function claimName(target: Target): OpenFile {
  const { path, ifTaken } = target;
  for (let attempt = 1; ; attempt++) {
    const file = tryCreate({ path: attempt === 1 ? path : withSuffix(path, `_${attempt}`), ifTaken });
    if (file) return file;
    if (ifTaken !== 'number') throw existsError(path);
  }
}
