/* The edit file that lies beside a recording: which one it is, and saving it. */
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, extname } from 'node:path';
import { parse } from 'jsonc-parser';
import { withEntry } from '../../config/store/jsonc-edit.js';
import { KrutError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { replaceText } from '../files/drafts.js';
import { withExtension } from '../files/names.js';
import { isMovieName } from '../files/output-choice.js';
import type { Edit } from './description.js';
import { EXTENSION_KEY, parseEditFile, readEditText, withEdit } from './edit-file.js';
import { EDIT_VERSION } from './parse-edit.js';

const SUFFIX = '.edit.json';

const extensionOf = (recording: string): string => extname(recording).slice(1);

/** `a.edit.json`, and then `a.mp4.edit.json` for when that belongs to `a.avi`. */
const namesFor = (recording: string): string[] => [withExtension(recording, SUFFIX), recording + SUFFIX];

interface SavedEdit {
  path: string;
  /** Undefined if it cannot be read. */
  text?: string;
  /** Of the recording that it is for. Undefined if it does not say. */
  extension?: string;
}

function peek(path: string): SavedEdit {
  try {
    const text = readEditText(path);
    const value = (parse(text) as Record<string, unknown>)[EXTENSION_KEY];
    return { path, text, extension: typeof value === 'string' ? value.replace(/^\./, '') : undefined };
  } catch {
    return { path };
  }
}

/** One that names no extension is taken for the recording's own. */
const findSaved = (recording: string): SavedEdit | undefined =>
  namesFor(recording)
    .filter(existsSync)
    .map(peek)
    .findLast(({ extension }) => extension === undefined || extension === extensionOf(recording));

/** Reading it again throws the reason why it cannot be read. */
const textOf = ({ path, text }: SavedEdit): string => text ?? readEditText(path);

/** The edit file that exists for a recording. */
export const savedEditPath = (recording: string): string | undefined => findSaved(recording)?.path;

/** Where the edit of a recording that has none would go. */
export function freeEditPath(recording: string): string {
  const names = namesFor(recording);
  const free = names.find((path) => !existsSync(path));
  if (free) return free;
  throw new KrutError(
    `The edit cannot be saved: ${quoted(names[1]!)} belongs to another recording. Rename this one.`,
  );
}

/** Throws if it names no extension, and another video has the same name. */
function checkOwner(recording: string, { path, extension }: SavedEdit): void {
  if (path !== namesFor(recording)[0] || extension) return;
  const rival = readdirSync(dirname(recording)).find(
    (name) =>
      isMovieName(name) && name !== basename(recording) && withExtension(name, SUFFIX) === basename(path),
  );
  if (rival)
    throw new KrutError(
      `${quoted(path)} may be for ${quoted(basename(recording))} or for ${quoted(rival)}. Add "${EXTENSION_KEY}": "${extensionOf(recording)}" or "${extensionOf(rival)}" to it.`,
    );
}

/** The edit file that is renamed or deleted with a recording. Throws if it may be another's. */
export function ownEditPath(recording: string): string | undefined {
  const saved = findSaved(recording);
  if (saved) checkOwner(recording, saved);
  return saved?.path;
}

/** Empty if there is no edit file. Throws if there is one that cannot be read, since it may hold masks. */
export function readSavedEdit(recording: string): Edit {
  const saved = findSaved(recording);
  if (!saved) return {};
  // Both faults may be there, and the broken file is the one to mend first.
  const edit = parseEditFile(textOf(saved), saved.path);
  checkOwner(recording, saved);
  return edit;
}

/** A kill leaves the old edit or the new. */
export function saveEdit(recording: string, edit: Edit): void {
  const saved = findSaved(recording) ?? {
    path: freeEditPath(recording),
    text: `{\n  "version": ${EDIT_VERSION}\n}\n`,
  };
  const text = withEdit(textOf(saved), saved.path, edit);
  replaceText(saved.path, withEntry(text, EXTENSION_KEY, extensionOf(recording)));
}
