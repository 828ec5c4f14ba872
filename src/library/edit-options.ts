/* An edit as the library's callers give it. */
import { usageError } from '../messages/errors.js';
import { editField, joinEdits, type Edit, type EditKey } from '../pipeline/edit/description.js';
import { isMetadata } from '../pipeline/edit/edit-file.js';
import { EDIT_VERSION, editKeyOf, parseField } from '../pipeline/edit/parse-edit.js';

type Given<Value> = Value extends (infer Item)[]
  ? Item | string | true | (Item | string)[]
  : Value | string | true;

/** Each field as its value, with times in milliseconds, or as text like that of its flag. A parsed edit file is one too. */
export type EditOptions = { [Key in Exclude<EditKey, 'speed'>]?: Given<NonNullable<Edit[Key]>> } & {
  speed?: Given<(NonNullable<Edit['speed']>[number] | number)[]>;
  version?: typeof EDIT_VERSION;
  /** An edit file names its recording's extension and id. They have no effect here. */
  extension?: string;
  recording?: string;
};

/** A value becomes the text of its flag, so that it has the same limits. One of the wrong type is shown as it came. */
function textOf(key: EditKey, value: unknown): string | true {
  if (typeof value === 'string' || value === true) return value;
  const { type } = editField(key);
  try {
    const text = type.format(value);
    return type.parse(text) === undefined ||
      Object.keys(value as object).some((name) => !(name in (type.parse(text) as object)))
      ? String(JSON.stringify(value))
      : text;
  } catch {
    return String(JSON.stringify(value));
  }
}

/** An empty value within a list is kept, to be refused: it may be a mask that the caller failed to work out. */
function valuesOf(given: unknown): unknown[] {
  if (given === undefined || given === null || given === false) return [];
  return Array.isArray(given) ? given : [given];
}

export function readEdit(options: EditOptions): Edit {
  const { version = EDIT_VERSION } = options;
  if (Number(version) !== EDIT_VERSION)
    throw usageError(`This release reads edits of format version ${EDIT_VERSION} only.`);
  let edit: Edit = {};
  for (const [name, given] of Object.entries(options)) {
    if (isMetadata(name)) continue;
    const key = editKeyOf(name);
    const texts = valuesOf(given).map((value) => textOf(key, value));
    edit = joinEdits(edit, parseField(key, texts, name));
  }
  return edit;
}
