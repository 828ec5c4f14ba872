/* The edit file that lies beside a recording: which one it is, and saving it. */
import { existsSync, readdirSync, renameSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { parse } from 'jsonc-parser';
import { withEntry } from '../../config/store/jsonc-edit.js';
import { KrutError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { replaceText } from '../files/drafts.js';
import { writeError } from '../files/file-errors.js';
import { followLinks } from '../files/links.js';
import { withExtension } from '../files/names.js';
import { isMovieName } from '../files/output-choice.js';
import { firstPartName, partsAround, recordingIdOf } from '../files/parts.js';
import type { Edit } from './description.js';
import { EXTENSION_KEY, parseEditFile, readEditText, RECORDING_KEY, withEdit } from './edit-file.js';
import { EDIT_VERSION } from './parse-edit.js';

const SUFFIX = '.edit.json';
const ANY_SUFFIX = /\.edit\.json(\.old)?$/;

/** The random part of a recording's id. */
const ID = /^[\da-f]{16}$/;
const idOf = (recording: string): string | undefined => recordingIdOf(recording)?.slice(-16);

const extensionOf = (recording: string): string => extname(recording).slice(1);

/** `a.edit.json`, and then `a.mp4.edit.json` for when that belongs to `a.avi`. */
const namesFor = (recording: string): string[] => [withExtension(recording, SUFFIX), recording + SUFFIX];

interface SavedEdit {
  path: string;
  /** Undefined if it cannot be read. */
  text?: string;
  /** Both are of the recording that it is for, and undefined if it does not say. */
  extension?: string;
  id?: string;
}

function peek(path: string): SavedEdit {
  try {
    const text = readEditText(path);
    const { [EXTENSION_KEY]: extension, [RECORDING_KEY]: id } = parse(text) as Record<string, unknown>;
    return {
      ...{ path, text },
      extension: typeof extension === 'string' ? extension.replace(/^\./, '') : undefined,
      id: typeof id === 'string' && ID.test(id) ? id : undefined,
    };
  } catch {
    return { path };
  }
}

/** One that names no extension is taken for this name's. */
const savedUnder = (name: string): SavedEdit[] =>
  namesFor(name)
    .filter(existsSync)
    .map(peek)
    .filter(({ extension }) => extension === undefined || extension === extensionOf(name));

/** Without both ids nothing is certain, and the masks must then count. */
function isForAnother({ id }: SavedEdit, recording: string): boolean {
  return id !== undefined && id !== (idOf(recording) ?? id);
}

/** A folder may let its files be opened and not listed. */
function pathsBeside(path: string): string[] {
  const folder = dirname(resolve(path));
  try {
    return readdirSync(folder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}

/** The edit files in a recording's folder that have its id, whatever their names. */
function savedWithIdOf(recording: string): SavedEdit[] {
  const id = idOf(recording);
  if (id === undefined) return [];
  return pathsBeside(recording)
    .filter((path) => ANY_SUFFIX.test(path))
    .map(peek)
    .filter((saved) => saved.id === id);
}

/** The edit that a recording left under its old name, when another program renamed it. */
function findLeftBehind(recording: string): SavedEdit | undefined {
  const saved = savedWithIdOf(recording).find(({ extension }) => extension === extensionOf(recording));
  if (!saved) return undefined;
  // A copy has the id too, and so has a later part, to which the edit's times do not apply.
  const [id, parts, first] = [idOf(recording), partsAround(recording), firstPartName(recording)];
  const isLaterPart =
    first !== resolve(recording) && (parts[0] === first || namesFor(first).includes(saved.path));
  const isRival = (path: string): boolean =>
    extname(path) === extname(recording) && !parts.includes(path) && idOf(path) === id;
  return isLaterPart || pathsBeside(recording).some(isRival) ? undefined : saved;
}

const findBeside = (recording: string): SavedEdit | undefined =>
  savedUnder(recording).findLast((saved) => !isForAnother(saved, recording)) ?? findLeftBehind(recording);

/** A link with no edit of its own has that of the file that it leads to. */
function findSaved(recording: string): SavedEdit | undefined {
  const own = findBeside(recording);
  if (own || !existsSync(recording)) return own;
  const target = followLinks(recording);
  return target === recording ? undefined : findBeside(target);
}

/** An edit file that is left from another recording of this name. */
export const outdatedEditPath = (recording: string): string | undefined =>
  savedUnder(recording).find((saved) => isForAnother(saved, recording))?.path;

/** The edit files of the recording that this file is a copy of, or a part of that has been cut off from the first. */
export function editPathsOfSameTake(path: string): string[] {
  const [first, id] = [firstPartName(path), idOf(path)];
  const isCutOff = id !== undefined && partsAround(path)[0] !== first && idOf(first) === id;
  return [...savedWithIdOf(path), ...(isCutOff ? savedUnder(first) : [])].map((saved) => saved.path);
}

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
  const saved = findBeside(recording);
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

/** A kill leaves the old edit or the new. One that is left from another recording is kept, with `.old` added to its name. */
export function saveEdit(recording: string, edit: Edit): void {
  const [found, outdated, id] = [findSaved(recording), outdatedEditPath(recording), idOf(recording)];
  try {
    if (outdated && !found) renameSync(outdated, `${outdated}.old`);
  } catch (error) {
    throw writeError(error, outdated!);
  }
  const saved = found ?? {
    path: freeEditPath(recording),
    text: `{\n  "version": ${EDIT_VERSION}\n}\n`,
  };
  const text = withEntry(withEdit(textOf(saved), saved.path, edit), EXTENSION_KEY, extensionOf(recording));
  replaceText(saved.path, id === undefined ? text : withEntry(text, RECORDING_KEY, id));
}
