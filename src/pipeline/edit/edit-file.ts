/* An edit file: a JSON object with a format version, and each flag's values as they would be typed. */
import { readFileSync, closeSync, fstatSync } from 'node:fs';
import { legacyHookDecode } from '../../config/decode-text.js';
import type { Node } from 'jsonc-parser';
import { withEntry } from '../../config/store/jsonc-edit.js';
import { ANNOTATION, lineAndColumn, parseEntries, type Fault } from '../../config/store/jsonc-entries.js';
import { KrutError, toKrutError } from '../../messages/errors.js';
import { formatBytes, quoted } from '../../messages/text.js';
import { openPlainFile } from '../files/reading.js';
import { editField, joinEdits, type Edit, EDIT_KEYS, editName, textsOf } from './description.js';
import { EDIT_VERSION, editKeyOf, parseField } from './parse-edit.js';

const MAX_FILE_BYTES = 1e6;
/** These are no part of the edit. They tell apart recordings whose names differ only in extension, or not at all. */
export const EXTENSION_KEY = 'extension';
export const RECORDING_KEY = 'recording';

/** Whether an entry of this name says something about the file, and is no part of its edit. */
export const isMetadata = (name: string): boolean =>
  ['version', EXTENSION_KEY, RECORDING_KEY].includes(name) || ANNOTATION.test(name);

/** An entry that is not understood is an error, since it may be a mask. */
export function parseEditFile(text: string, path: string): Edit {
  const fault: Fault = (offset, cause) =>
    new KrutError(
      `The edit file ${quoted(path)} is broken at ${lineAndColumn(text, offset)}: ${cause} Mend it, or delete it to start again.`,
    );
  const valuesOf = (node: Node): (string | true)[] => {
    if (node.type === 'array') return node.children!.flatMap(valuesOf);
    if (node.type === 'object')
      return [text.slice(node.offset, node.offset + node.length).replace(/\s+/g, ' ')];
    return node.value === null || node.value === false ? [] : [node.value === true || String(node.value)];
  };
  const entries = parseEntries(text, fault);
  // What is left of a file after a crash may be empty, and must not pass for an edit with no masks.
  if (!text.includes('{')) throw fault(0, 'it is empty.');
  let edit: Edit = {};
  for (const [{ value, offset }, node] of entries) {
    const name = String(value);
    if (name === 'version' && Number(node.value) !== EDIT_VERSION)
      throw fault(
        node.offset,
        `this release reads format version ${EDIT_VERSION} only, so a newer krut-tui may be needed.`,
      );
    if (isMetadata(name)) continue;
    try {
      const key = editKeyOf(name);
      if (key in edit && !editField(key).isList) throw new KrutError(`${name} is set twice.`);
      edit = joinEdits(edit, parseField(key, valuesOf(node), name));
    } catch (error) {
      throw fault(offset, toKrutError(error).message);
    }
  }
  return edit;
}

export function readEditText(path: string): string {
  const fd = openPlainFile(path);
  try {
    if (fstatSync(fd).size > MAX_FILE_BYTES)
      throw new KrutError(
        `${quoted(path)} is no edit file: it is larger than ${formatBytes(MAX_FILE_BYTES)}.`,
      );
    return legacyHookDecode(readFileSync(fd));
  } finally {
    closeSync(fd);
  }
}

export const readEditFile = (path: string): Edit => parseEditFile(readEditText(path), path);

/** The text of the edit file at `path`, changed to hold `edit`. Comments and unchanged entries stay. Throws if it is broken. */
export function withEdit(text: string, path: string, edit: Edit): string {
  const before = parseEditFile(text, path);
  return EDIT_KEYS.reduce((changed, key) => {
    const texts = textsOf(edit, key);
    if (String(texts) === String(textsOf(before, key))) return changed;
    const value = editField(key).isList && texts.length > 0 ? texts : texts[0];
    return withEntry(changed, editName(key), value, (name) => name === key || name === editName(key));
  }, text);
}
