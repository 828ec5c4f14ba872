/* A draft is a new file under a name of its own. It gets its final name once it is good, so an old file stays whole until then. */
import {
  chmodSync,
  chownSync,
  closeSync,
  copyFileSync,
  existsSync,
  fsyncSync,
  lstatSync,
  mkdtempSync,
  openSync,
  readdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { mayBeInUse, renameFile } from '../../devices/system/files/rename.js';
import { errorCode, KrutError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { writeError } from './file-errors.js';
import { followLinks } from './links.js';
import { checkTarget, claimName, destinationOf, laterParts, type Target } from './names.js';

/** With the suffixes of a draft and its parts, this stays within the 255 bytes of a name in any script. */
const MAX_STEM_CHARACTERS = 55;
const FOLDER_PREFIX = '.krut-draft-';
const DRAFT_FOLDER = /^\.krut-draft-\w{6}$/;
const ABANDONED_AFTER_MS = 24 * 3600_000;
const PERMISSION_BITS = 0o777;
/** How a file system says that it has no such operation, or that only root may do it. */
const UNSUPPORTED = ['EPERM', 'EINVAL', 'ENOTSUP', 'ENOSYS'];

function ifSupported(work: () => void): void {
  try {
    work();
  } catch (error) {
    if (!UNSUPPORTED.includes(errorCode(error) ?? '')) throw error;
  }
}

function sync(path: string): void {
  const fd = openSync(path, 'r+');
  try {
    ifSupported(() => fsyncSync(fd));
  } finally {
    closeSync(fd);
  }
}

/** Where a recording goes until it replaces `path`. The name is not hidden, so that a killed recording is found. */
export function recordingDraftPath(path: string): string {
  const stem = [...basename(path, extname(path))].slice(0, MAX_STEM_CHARACTERS).join('');
  for (let attempt = 1; ; attempt++) {
    const name = `${stem}.partial${attempt > 1 ? `_${attempt}` : ''}${extname(path)}`;
    const draft = join(dirname(followLinks(path)), name);
    if (!existsSync(draft) && laterParts(draft).length === 0) return draft;
  }
}

/** Gives a draft the permissions of the file that it is to replace, and its owner where that is allowed. */
export function inheritAccess(draft: string, path: string): void {
  const old = statSync(path, { throwIfNoEntry: false });
  if (!old) return;
  ifSupported(() => chownSync(draft, -1, old.gid));
  ifSupported(() => chmodSync(draft, old.mode & PERMISSION_BITS));
  ifSupported(() => chownSync(draft, old.uid, -1));
}

/** Only its owner can enter it. It is on the destination's file system, so that a rename can move a file there. */
const makeDraftFolder = (destination: string): string =>
  mkdtempSync(join(dirname(destination), FOLDER_PREFIX));

/** A kill leaves its draft, which is hidden and may be large. */
function removeAbandonedDrafts(parent: string): void {
  const isOld = (path: string): boolean => Date.now() - lstatSync(path).mtimeMs > ABANDONED_AFTER_MS;
  try {
    for (const name of readdirSync(parent).filter((each) => DRAFT_FOLDER.test(each))) {
      const folder = join(parent, name);
      if (isOld(folder) && readdirSync(folder).every((each) => isOld(join(folder, each))))
        rmSync(folder, { recursive: true });
    }
  } catch {
    // Another user's draft is theirs to remove.
  }
}

function replaceByWriting(destination: string, write: (draft: string) => void): void {
  const folder = makeDraftFolder(destination);
  try {
    write(join(folder, 'draft'));
    replaceWith(join(folder, 'draft'), destination);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Makes or replaces a file in one step. */
export function replaceText(path: string, text: string): void {
  try {
    replaceByWriting(path, (draft) => writeFileSync(draft, text));
  } catch (error) {
    throw writeError(error, path);
  }
}

/** Moves a draft to where `path` leads, in one step. Other hard links to an old file there keep the old content. */
export function replaceWith(draft: string, path: string): void {
  const destination = destinationOf({ path, ifTaken: 'overwrite' });
  sync(draft);
  inheritAccess(draft, destination);
  try {
    renameFile(draft, destination);
  } catch (error) {
    if (mayBeInUse(error))
      throw new KrutError(
        `Cannot replace ${quoted(path)}: another program has it or the new file open, or you have no permission. Close that program.`,
      );
    if (errorCode(error) === 'EXDEV') replaceByWriting(destination, (copy) => copyFileSync(draft, copy));
    // A file that is mounted by itself, as into a container, can only be written over.
    else if (errorCode(error) === 'EBUSY') copyFileSync(draft, destination);
    else throw error;
    rmSync(draft);
  }
}

function putInPlace(draft: string, target: Target): string {
  if (target.ifTaken === 'overwrite') {
    replaceWith(draft, target.path);
    return target.path;
  }
  sync(draft);
  // A rename would replace a file that has appeared meanwhile, so the name is claimed first.
  const { path, fd } = claimName(target);
  closeSync(fd);
  renameFile(draft, followLinks(path));
  return path;
}

/**
 * Has `write` make the file `draft`, and then gives that the target's name. If it throws, nothing is changed or left.
 * It may keep other files in the draft's folder.
 */
export async function writeWhole<T>(
  target: Target,
  write: (draft: string) => T | Promise<T>,
): Promise<{ path: string; result: T }> {
  checkTarget(target);
  let folder: string | undefined;
  try {
    folder = makeDraftFolder(destinationOf(target));
    removeAbandonedDrafts(dirname(folder));
    const draft = join(folder, 'draft');
    const result = await write(draft);
    return { path: putInPlace(draft, target), result };
  } catch (error) {
    throw writeError(error, target.path);
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}
