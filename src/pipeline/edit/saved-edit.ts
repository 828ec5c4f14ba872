/* The edit file that lies beside a recording: which one it is, and saving it. */
import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { parse } from 'jsonc-parser';
import { withEntry } from '../../config/store/jsonc-edit.js';
import { KrutError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { replaceWith } from '../files/drafts.js';
import { writeError } from '../files/file-errors.js';
import { withExtension } from '../files/names.js';
import { isMovieName } from '../files/output-choice.js';
import type { Edit } from './description.js';
import { EXTENSION_KEY, parseEditFile, readEditFile, readEditText, withEdit } from './edit-file.js';
import { EDIT_VERSION } from './parse-edit.js';

const SUFFIX = '.edit.json';

const extensionOf = (recording: string): string => extname(recording).slice(1);

/** `a.edit.json`, and then `a.mp4.edit.json` for when that belongs to `a.avi`. */
const namesFor = (recording: string): string[] => [withExtension(recording, SUFFIX), recording + SUFFIX];

/** Undefined if the file does not say, or cannot be read. */
function extensionIn(path: string): string | undefined {
  try {
    const value: unknown = (parse(readEditText(path)) as Record<string, unknown>)[EXTENSION_KEY];
    return typeof value === 'string' ? value.replace(/^\./, '') : undefined;
  } catch {
    return undefined;
  }
}

/** The edit file that exists for a recording. One that names no extension is taken for its own. */
export const savedEditPath = (recording: string): string | undefined =>
  namesFor(recording).findLast(
    (path) => existsSync(path) && (extensionIn(path) ?? extensionOf(recording)) === extensionOf(recording),
  );

/** Where the edit of a recording that has none would go. */
export function freeEditPath(recording: string): string {
  const names = namesFor(recording);
  const free = names.find((path) => !existsSync(path));
  if (free) return free;
  throw new KrutError(
    `The edit cannot be saved: ${quoted(names[1]!)} belongs to another recording. Rename this one.`,
  );
}

/** Another video that an edit file may equally be for, since it names no extension. */
function rivalFor(recording: string, editPath: string): string | undefined {
  if (editPath !== namesFor(recording)[0] || extensionIn(editPath)) return undefined;
  return readdirSync(dirname(recording)).find(
    (name) =>
      isMovieName(name) && name !== basename(recording) && withExtension(name, SUFFIX) === basename(editPath),
  );
}

/** The edit file that is renamed or deleted with a recording. Throws if it may be another's. */
export function ownEditPath(recording: string): string | undefined {
  const path = savedEditPath(recording);
  const rival = path && rivalFor(recording, path);
  if (!rival) return path;
  throw new KrutError(
    `${quoted(path)} may be for ${quoted(basename(recording))} or for ${quoted(rival)}. Add "${EXTENSION_KEY}": "${extensionOf(recording)}" or "${extensionOf(rival)}" to it.`,
  );
}

/** Empty if there is no edit file. Throws if there is one that cannot be read, since it may hold masks. */
export function readSavedEdit(recording: string): Edit {
  const path = savedEditPath(recording);
  const edit = path ? readEditFile(path) : {};
  // Both faults may be there, and the broken file is the one to mend first.
  return ownEditPath(recording) ? edit : {};
}

/** The file is replaced in one step, so a kill leaves the old edit or the new. */
export function saveEdit(recording: string, edit: Edit): void {
  const existing = savedEditPath(recording);
  const old = existing ? readEditText(existing) : `{\n  "version": ${EDIT_VERSION}\n}\n`;
  const path = existing ?? freeEditPath(recording);
  parseEditFile(old, path);
  const text = withEdit(withEntry(old, EXTENSION_KEY, extensionOf(recording)), edit);
  const draft = join(dirname(path), `.krut-draft-${randomUUID()}`);
  try {
    writeFileSync(draft, text, { flag: 'wx' });
    replaceWith(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw writeError(error, path);
  }
}
